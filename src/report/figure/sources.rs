//! From a fit or an inference to what the figures draw.

use itertools::Itertools;

use super::draw::Marker;
use super::subject::{Basis, Class, Contrast, Groups, Link, Ranked, Subject};
use crate::analysis::{Findings, TestedPair};
use crate::model::{Estimate, Pair, Presence};
use crate::report::network;
use crate::session::{FigureOptions, Session};

pub fn fitted<'a>(session: &'a Session, estimate: &'a Estimate, options: &FigureOptions) -> Subject<'a> {
    let two = options.compared(&session.classes);
    let link = |edge| Link {
        values: (0..estimate.classes()).map(|class| estimate.partial_correlation(&edge, class)).collect(),
        pair: Pair::new(edge.row, edge.col),
    };
    let links = estimate.edges().map(link).collect_vec();
    let compared = two.map_or_else(|| (0..estimate.classes()).collect(), Vec::from);
    let spreads = estimate.edges().map(|edge| network::spread(estimate, &edge, compared.iter().copied()));
    let untested = |&Link { pair, ref values }: &Link| {
        let measured = |(class, &value)| {
            if estimate.presence().has_pair(class, pair.row, pair.col) { value } else { f64::NAN }
        };
        Contrast { pair, values: values.iter().enumerate().map(measured).collect(), intervals: None, q: None }
    };
    Subject {
        differences: largest(spreads.zip(&links), untested),
        strongest: largest(links.iter().map(|link| (link.mean_size(), link)), untested),
        links,
        ..named(session, estimate.presence(), options)
    }
}

pub fn tested<'a>(session: &'a Session, findings: &'a Findings, options: &FigureOptions) -> Subject<'a> {
    let link = |tested: &TestedPair| Link {
        values: tested
            .classes
            .iter()
            .map(|link| if link.is_edge { link.partial_correlation } else { 0.0 })
            .collect(),
        pair: tested.pair,
    };
    let contrast = |tested: &TestedPair| Contrast {
        pair: tested.pair,
        values: tested.classes.iter().map(|link| link.partial_correlation).collect(),
        intervals: Some(tested.classes.iter().map(|link| [link.low, link.high]).collect()),
        q: tested.difference.map(|test| test.q),
    };
    let mut differences = findings.differences();
    if let Some([first, second]) = options.compared(&findings.classes) {
        differences.retain(|tested| tested.differs_between(first, second));
    }
    Subject {
        links: findings.pairs.iter().map(link).filter(|link| link.mean_size() > 0.0).collect(),
        basis: Basis::Tested { false_discovery_rate: findings.fdr },
        differences: Ranked {
            total: differences.len(),
            first: differences.into_iter().take(Ranked::LENGTH).map(contrast).collect(),
        },
        strongest: largest(findings.pairs.iter().map(|tested| (link(tested).mean_size(), tested)), contrast),
        differing_variables: (0..findings.variables.len())
            .filter(|&variable| findings.strength_differs(variable))
            .collect(),
        ..named(session, &findings.presence, options)
    }
}

/// A subject without edges.
fn named<'a>(session: &'a Session, presence: &'a Presence, options: &FigureOptions) -> Subject<'a> {
    let names = &session.classes;
    let class = |(position, index): (usize, usize)| Class {
        index,
        name: options.shown_name(&names[index]).to_owned(),
        marker: Marker::of_class(position),
    };
    let classes = options.order(names).into_iter().enumerate().map(class).collect_vec();
    let find = |index| classes.iter().find(|class| class.index == index).cloned();
    Subject {
        compared: options
            .compared(names)
            .map_or_else(|| classes.clone(), |two| two.into_iter().filter_map(find).collect()),
        classes,
        variables: &session.variables,
        presence,
        groups: Groups::new(session.annotation.as_ref()),
        links: Vec::new(),
        basis: Basis::Fitted,
        differences: Ranked::default(),
        strongest: Ranked::default(),
        differing_variables: Vec::new(),
    }
}

/// Ranks the items whose size is not zero.
fn largest<T>(items: impl Iterator<Item = (f64, T)>, contrast: impl Fn(T) -> Contrast) -> Ranked {
    let mut total = 0;
    let counted = items.filter(|(size, _)| *size > 0.0).inspect(|_| total += 1);
    let first = counted
        .k_largest_by(Ranked::LENGTH, |a, b| a.0.total_cmp(&b.0))
        .map(|(_, item)| contrast(item))
        .collect();
    Ranked { first, total }
}

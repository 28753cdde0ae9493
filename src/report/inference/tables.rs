//! `network.csv`, `differences.csv` and `nodes.csv`.

use std::io::{self, Write};

use itertools::Itertools;

use crate::analysis::{Findings, Link, Significance};
use crate::report::table::{Exact, cell, cells};

/// One line for each edge in each class that has it.
pub fn network(out: &mut dyn Write, findings: &Findings) -> io::Result<()> {
    let variables = cells(&findings.variables);
    writeln!(out, "class,row,col,partial_correlation,low,high,q")?;
    for (class, name) in cells(&findings.classes).iter().enumerate() {
        for (pair, Link { partial_correlation, low, high, q, .. }) in findings.edges(class) {
            let figures = [partial_correlation, low, high, q].into_iter().map(Exact).format(",");
            writeln!(out, "{name},{},{},{figures}", variables[pair.row], variables[pair.col])?;
        }
    }
    Ok(())
}

/// One line for each pair that differs, the surest first.
pub fn differences(out: &mut dyn Write, findings: &Findings) -> io::Result<()> {
    let variables = cells(&findings.variables);
    let by_class =
        |prefix: &str| findings.classes.iter().map(|class| cell(&format!("{prefix}_{class}"))).join(",");
    let (values, lows, highs) = (by_class("partial_correlation"), by_class("low"), by_class("high"));
    writeln!(out, "row,col,range,p,q,{values},which,{lows},{highs}")?;
    for tested in findings.differences() {
        let (row, col) = (&variables[tested.pair.row], &variables[tested.pair.col]);
        let each = |part: fn(&Link) -> f64| {
            tested
                .classes
                .iter()
                .map(|link| if link.is_measured() { Exact(part(link)).to_string() } else { String::new() })
                .join(",")
        };
        let (values, lows, highs) =
            (each(|link| link.partial_correlation), each(|link| link.low), each(|link| link.high));
        let (range, test, which) =
            (Exact(tested.range()), test_cells(tested.difference), cell(&findings.ordering(tested)));
        writeln!(out, "{row},{col},{range},{test},{values},{which},{lows},{highs}")?;
    }
    Ok(())
}

/// One line for each variable in each class.
pub fn nodes(out: &mut dyn Write, findings: &Findings) -> io::Result<()> {
    let variables = cells(&findings.variables);
    writeln!(
        out,
        "class,variable,degree,strength,expected_influence,strength_p,strength_q,strength_differs"
    )?;
    for (class, name) in cells(&findings.classes).iter().enumerate() {
        for (variable, centrality) in findings
            .centralities(class)
            .into_iter()
            .enumerate()
            .filter(|&(variable, _)| findings.presence.measures(class, variable))
        {
            let (strength, influence) = (Exact(centrality.strength), Exact(centrality.expected_influence));
            let (test, differs) =
                (test_cells(findings.strength_test(variable)), findings.strength_differs(variable));
            writeln!(
                out,
                "{name},{},{},{strength},{influence},{test},{differs}",
                variables[variable], centrality.degree
            )?;
        }
    }
    Ok(())
}

/// Two cells, empty without a test.
fn test_cells(test: Option<Significance>) -> String {
    test.map_or(",".into(), |test| format!("{},{}", Exact(test.p), Exact(test.q)))
}

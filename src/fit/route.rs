//! Which solver `auto` ran on a block, as its log shows.

use std::collections::BTreeMap;

use super::Record;
use crate::solver::{Detail, Step};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::Display)]
pub enum Route {
    #[strum(serialize = "sparse")]
    Sparse,
    #[strum(serialize = "sparse-then-accel")]
    HandedOver,
    #[strum(serialize = "accel")]
    Accel,
    /// After the others had stalled.
    #[strum(serialize = "ssnpal")]
    Newton,
}

impl Route {
    /// The route of a block that came by way of `earlier` to this step; none for the other solvers.
    pub fn after(earlier: Option<Self>, step: &Step) -> Option<Self> {
        match (step.detail, earlier) {
            (Detail::Newton { .. } | Detail::Outer { .. }, _) | (_, Some(Self::Newton)) => Some(Self::Newton),
            (Detail::QuasiNewton { .. } | Detail::Pass { .. }, None | Some(Self::Sparse)) => {
                Some(Self::Sparse)
            }
            (Detail::Accel { .. }, None | Some(Self::Accel)) => Some(Self::Accel),
            (Detail::QuasiNewton { .. } | Detail::Pass { .. } | Detail::Accel { .. }, _) => {
                Some(Self::HandedOver)
            }
            _ => None,
        }
    }

    /// How many blocks took each route. Those that needed no iteration took none.
    pub fn count(log: &[Record]) -> BTreeMap<Self, usize> {
        let (mut routes, mut counts) = (BTreeMap::new(), BTreeMap::new());
        for record in log {
            let route = Self::after(routes.get(&record.block).copied(), &record.step);
            routes.extend(route.map(|route| (record.block, route)));
        }
        routes.into_values().for_each(|route| *counts.entry(route).or_default() += 1);
        counts
    }
}

//! Rows in time: their direction, and returns between them.

use itertools::Itertools;

use super::pool::{Pool, RowId};
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::read::Reading;

/// Turns round each file, and then each class, whose rows run newest first. Any other order is kept.
pub fn put_oldest_first(pool: &mut Pool, reading: &mut Reading) {
    let mut turned = false;
    let mut order = std::mem::take(&mut pool.order);
    for rows in order.chunk_by_mut(|left, right| left.table == right.table) {
        turned |= turn_if_falling(rows, pool);
    }
    pool.order = order;
    // The names of periods sort in time order.
    pool.rank_classes(reading.spec.period.is_some());

    let mut classes = pool.by_class().into_iter().map(|(_, rows)| rows).collect_vec();
    if classes.iter_mut().map(|rows| turn_if_falling(rows, pool)).filter(|&turned| turned).count() > 0 {
        let unlabelled = pool.order.iter().copied().filter(|&id| pool.class(id).is_none()).collect();
        classes.push(unlabelled);
        pool.order = classes.concat();
        turned = true;
    }
    if turned {
        reading.inform("the rows ran newest first, and were put oldest first");
    }
}

fn turn_if_falling(rows: &mut [RowId], pool: &Pool) -> bool {
    let dates = rows.iter().filter_map(|&id| pool.date(id));
    let falling = dates.clone().rev().is_sorted() && !dates.clone().all_equal();
    if falling {
        // A stable sort keeps the order of rows that share a date, and so the order of their classes.
        match dates.count() == rows.len() {
            true => rows.sort_by_key(|&id| pool.date(id)),
            false => rows.reverse(),
        }
    }
    falling
}

/// Replaces each price by the log of its ratio to the one before. The first row of a series has no return and goes.
pub fn take_log_returns(pool: &mut Pool, reading: &mut Reading) -> Result<()> {
    if let Some((place, price)) = pool.find_cell(|price| price <= 0.0) {
        let problem = message!(
            "the price {price} is not positive, so it has no log return; correct it, write NA, or ",
            Setting::Exclude,
            " the variable"
        );
        return Err(DataError::at(place, problem));
    }
    let dated = pool.is_dated();
    let in_time_order = |rows: &[RowId]| {
        rows.iter().copied().sorted_by_key(|&id| pool.date(id).filter(|_| dated)).collect_vec()
    };
    let classes = pool.by_class();
    let whole = in_time_order(&pool.order);
    // Classes that take turns along one run of dates, such as market regimes, label one series.
    let take_turns = dated
        && whole.iter().map(|&id| pool.date(id)).all_unique()
        && whole.iter().map(|&id| pool.class(id)).dedup().count() > classes.len();
    let is_one_series = reading.spec.period.is_some() || take_turns || classes.len() == 1;
    let series = if is_one_series {
        vec![whole]
    } else {
        classes.iter().map(|(_, rows)| in_time_order(rows)).collect()
    };

    for (&before, &after) in series.iter().flat_map(|rows| rows.iter().tuple_windows()) {
        if let Some(date) = pool.date(after).filter(|&date| dated && pool.date(before) == Some(date)) {
            let (day, earlier) = (date.date(), pool.place(before));
            let problem = message!(
                "the date {day} also appears at {earlier}, so the order of prices is unclear; keep one row per date, or separate the series with ",
                Setting::Group
            );
            return Err(DataError::at(pool.place(after), problem));
        }
    }
    if let Some(&[only]) = series.iter().map(Vec::as_slice).find(|rows| rows.len() == 1) {
        return Err(DataError::at(
            pool.place(only),
            "this is the only price of its series, so there is no return; remove the row",
        ));
    }

    let along = if dated { "in date order" } else { "in the file's order, oldest first" };
    reading.inform(format!(
        "took log returns {along}{}",
        if is_one_series { "" } else { ", within each class" }
    ));
    for (&after, &before) in series.iter().flat_map(|rows| rows.iter().rev().tuple_windows()) {
        let returns = (&pool.values(after) / &pool.values(before)).mapv_into(f64::ln);
        pool.tables[after.table].values.row_mut(after.row).assign(&returns);
    }
    pool.order = series.iter().flat_map(|rows| rows.iter().skip(1).copied()).collect();
    Ok(())
}

//! Each check speaks up about its own fault, and all are silent on clean data.

use ndarray::{Axis, s};

use super::drawn::{chain, csv, rated, warnings, with_column, with_heavy_tails};
use super::*;

/// One warning and no other, with all of these phrases.
#[track_caller]
fn assert_warned(text: &str, flags: &str, phrases: &[&str]) {
    let found = warnings(&read(text, flags));
    assert!(found.len() == 1 && phrases.iter().all(|phrase| found[0].contains(phrase)), "{found:#?}");
}

#[track_caller]
fn assert_silent(text: &str, flags: &str) {
    assert_eq!(warnings(&read(text, flags)), [""; 0]);
}

fn measured() -> Array2<f64> {
    chain(1, 120, 6, 0.5)
}

fn prices() -> Array2<f64> {
    let mut logs = chain(2, 250, 5, 0.5) / 70.0;
    logs.accumulate_axis_inplace(Axis(0), |&before, value| *value += before);
    logs.mapv(|log| (5000.0 * log.exp()).round() / 100.0)
}

#[test]
fn clean_data_draws_a_warning_in_under_one_trial_of_100() {
    const TRIALS: u64 = 120;
    type Kind = fn(Array2<f64>, u64) -> Array2<f64>;
    let kinds: [Kind; 3] = [|values, _| values, with_heavy_tails, |values, _| values.mapv(rated)];
    for kind in kinds {
        let trial = |seed: u64| {
            let (rows, columns) = [(30, 4), (15, 20), (50, 8), (100, 3)][seed as usize % 4];
            let values = chain(seed, rows, columns, [0.0, 0.3, 0.6][seed as usize % 3]);
            warnings(&read(csv(&kind(values, seed)), ""))
        };
        let alarms = (0..TRIALS).map(trial).filter(|found| !found.is_empty()).collect_vec();
        assert!(100 * alarms.len() < TRIALS as usize, "{alarms:#?}");
    }
}

#[test]
fn codes_for_missing_values() {
    for (mut values, code) in [
        (measured().mapv(rated), 99.0),
        (measured().mapv(rated), 9.0),
        (measured().mapv(rated), -9.0),
        (measured() * 5.0, -99.99),
        (measured() * 8.0 + 60.0, 9999.9),
        (measured(), -999.0),
    ] {
        values.slice_mut(s![7..100;40, 2]).fill(code);
        assert_warned(&csv(&values), "", &["3 in \"c\"", "line 9", &format!("--na {code}")]);
    }
    let mut ages = measured().mapv(|value| (75.0 + 9.0 * value).round().min(98.0));
    ages[[3, 0]] = 99.0;
    assert_silent(&csv(&ages), "");
}

#[test]
fn wild_rows_and_values() {
    let mut values = measured();
    values.row_mut(41).mapv_inplace(|value| 60.0 * value);
    assert_warned(&csv(&values), "", &["line 43", "more variables", "--transform clip"]);
    assert_silent(&csv(&values), "--transform clip");
    assert_silent(&csv(&values), "--correlation kendall");

    let mut values = measured();
    values[[10, 4]] = 431.7;
    assert_warned(&csv(&values), "", &["line 12", "431.7 of \"e\""]);
}

#[test]
fn splits_but_not_crashes() {
    const RETURNS: &str = "--transform log-returns";
    assert_silent(&csv(&prices()), RETURNS);
    for (factor, ratio) in [(0.5, "2 for 1"), (2.0 / 3.0, "3 for 2"), (10.0, "1 for 10")] {
        let mut prices = prices();
        prices.slice_mut(s![130.., 3]).mapv_inplace(|price| price * factor);
        assert_warned(&csv(&prices), RETURNS, &[&format!("\"d\" {ratio}"), "line 132", "adjusted prices"]);
    }
    let mut crash = prices();
    crash.slice_mut(s![130.., ..]).mapv_inplace(|price| price / 2.0);
    assert_warned(&csv(&crash), RETURNS, &["line 132", "the row is wild"]);
}

#[test]
fn scores_beside_their_parts() {
    let items = measured().mapv(rated);
    let (text, sum) = (csv(&items), |row: usize, parts: usize| items.slice(s![row, ..parts]).sum());
    assert_warned(
        &with_column(&text, "PHQ", |row| sum(row, 6)),
        "",
        &["\"PHQ\" is the sum of", "--exclude PHQ"],
    );
    assert_warned(
        &with_column(&text, "mood", |row| format!("{:.2}", sum(row, 3) / 3.0)),
        "",
        &["\"mood\" is the mean of (\"a\", \"b\", \"c\")"],
    );
    let wide = chain(3, 20, 40, 0.3).mapv(rated);
    assert_warned(
        &with_column(&csv(&wide), "all", |row| wide.row(row).sum()),
        "",
        &["\"all\" is the sum of"],
    );
    // Each count's one large value makes its range wide enough to pass for the mean of the others.
    let skewed = Array2::from_shape_fn((30, 60), |(row, i)| {
        (if row == 29 - i % 20 { 5000 } else { (row * 7 + i * i) % 23 }) as f64
    });
    let found = warnings(&read(with_column(&csv(&skewed), "all", |row| skewed.row(row).sum()), ""));
    assert!(found.iter().any(|warning| warning.contains("\"all\" is the sum of")), "{found:#?}");
    // Only one row in twenty is complete.
    let mut gappy = chain(5, 600, 7, 0.3).mapv(|value| (100.0 * value).round());
    gappy
        .column_mut(6)
        .indexed_iter_mut()
        .filter(|(row, _)| row % 20 != 1)
        .for_each(|(_, value)| *value = f64::NAN);
    let scored = with_column(&csv(&gappy), "score", |row| gappy.slice(s![row, ..3]).sum());
    let found = warnings(&read(scored, "--missing pairwise"));
    assert!(found.iter().any(|warning| warning.contains("\"score\" is the sum of")), "{found:#?}");
    assert_silent(&csv(&chain(4, 200, 6, 0.99)), "");
    let marks =
        (chain(10, 43, 12, 0.0) * 0.05 + chain(11, 43, 1, 0.0)).mapv(|mark| (mark * 10.0).round() / 10.0);
    assert_silent(&csv(&marks), "");
}

#[test]
fn nearly_constant_variables() {
    let (text, noise) = (csv(&measured()), chain(5, 120, 1, 0.0));
    let jitter = with_column(&text, "volts", |row| 5.0 + 1e-7 * noise[[row, 0]]);
    assert_warned(&jitter, "", &["nearly constant: \"volts\" (5 ±", "--exclude"]);
    let rare = with_column(&text, "alarm", |row| u8::from(row == 17));
    assert_warned(&rare, "", &["\"alarm\" (0 in all but 1 of 120 rows)"]);
    let word =
        with_column(&text, "moon", |row| f64::from(row % 2 == 0 || row == 17) * (row % 7) as f64 / 2.0);
    assert_silent(&with_column(&word, "topic", |row| ["space", "crypt"][row % 2]), "--group topic");
    assert_silent(&with_column(&text, "flush", |row| 0.5 * f64::from(row % 9 == 0)), "");
}

#[test]
fn depth_and_shares() {
    let amounts = chain(6, 60, 20, 0.2).mapv(|value| (value / 3.0).exp());
    let shares = &amounts / &amounts.sum_axis(Axis(1)).insert_axis(Axis(1));
    let counts = (&shares * &chain(7, 60, 1, 0.0).mapv(|value| (8.0 + value).exp())).mapv(f64::round);
    assert_warned(&csv(&counts), "", &["sequencing depth", "--transform clr"]);
    assert_warned(&csv(&shares), "", &["sum to 1,", "--transform clr"]);
    assert_warned(&csv(&shares.mapv(|share| (share * 1000.0).round() / 10.0)), "", &["sum to 100,"]);
    for values in [counts, shares] {
        assert_silent(&csv(&values), "--transform clr");
    }
    assert_silent(&csv(&amounts.mapv(|amount| (200.0 * amount).round())), "");
}

#[test]
fn a_class_of_a_few_rows() {
    let text = with_column(&csv(&measured()), "site", |row| if row < 3 { "pilot" } else { "main" });
    assert_warned(&text, "--group site", &["\"pilot\" (3 rows)"]);
}

#[test]
fn a_table_that_looks_transposed() {
    let noise = chain(8, 40, 12, 0.0);
    let probes = with_column(&csv(&noise), "name", |row| format!("ENSG{row:05}"));
    assert_warned(&probes, "", &["looks transposed", "give --transpose"]);
    let levels = &noise * 0.3 + chain(9, 40, 1, 0.0) * 2.0 + 8.0;
    let symbol = |row: usize| format!("{}X{row}", ["TP", "MYC", "KRAS"][row % 3]);
    assert_warned(&with_column(&csv(&levels), "name", symbol), "", &["a level of its own", "--transpose"]);
    assert_silent(&with_column(&csv(&levels), "name", |row| format!("patient {row}")), "");
}

#[test]
fn a_matrix_with_a_zero_diagonal() {
    const FLAGS: &str = "--covariance --samples 40";
    let blanked = "a,b,c\n0,0.5,0.1\n0.5,0,0.3\n0.1,0.3,0\n";
    assert_warned(blanked, FLAGS, &["diagonal is zero", "set to 1"]);
    assert_same(&read(blanked, FLAGS), &read("a,b,c\n1,0.5,0.1\n0.5,1,0.3\n0.1,0.3,1\n", FLAGS));
    assert_refused(blanked.replace("0.5", "2.5"), FLAGS, &["diagonal is zero", "distances"]);
}

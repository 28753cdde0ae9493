//! Dates, periods and returns.

use chrono::NaiveDate;
use ndarray::array;

use super::*;

const PRICES: &str = "\
date,a,b
2003-12-01,10,40
2003-12-02,11,38
2003-12-15,12.5,41
2003-12-31,12,45
2004-01-02,13,44
2004-01-05,12.25,47
2004-01-20,14,46
";
const RETURNS: &str = "--period year --transform log-returns";

fn spelled(format: &str) -> String {
    rewrite(PRICES, |_, cells| match cells[0].parse::<NaiveDate>() {
        Ok(date) => format!("\"{}\",{}", date.format(format), cells[1..].join(",")),
        Err(_) => cells.join(","),
    })
}

fn reordered(text: &str, order: impl IntoIterator<Item = usize>) -> String {
    let lines = text.lines().collect_vec();
    [0].into_iter().chain(order).map(|line| lines[line]).join("\n")
}

#[test]
fn the_first_return_of_a_period_uses_the_last_price_of_the_one_before() {
    let data = read(PRICES, RETURNS);
    assert_eq!(data.covariances.classes(), ["2003", "2004"]);
    let ratios = array![[13.0 / 12.0, 44.0 / 45.0], [12.25 / 13.0, 47.0 / 44.0], [14.0 / 12.25, 46.0 / 47.0]];
    assert_close(&matrix(&data.covariances, 1), &covariance_of(&ratios.mapv(f64::ln)), 1e-15);
    assert_eq!(read(PRICES, "--period quarter").covariances.classes(), ["2003Q4", "2004Q1"]);
    assert_eq!(read(PRICES, "--period month").covariances.classes(), ["2003-12", "2004-01"]);
    assert_same(&read(PRICES, &format!("{RETURNS} --group date")), &data);
}

#[test]
fn common_spellings() {
    let formats = [
        "%Y/%m/%d",
        "%Y%m%d",
        "%d/%m/%Y",
        "%-m/%-d/%Y",
        "%d.%m.%Y",
        "%m/%d/%y",
        "%d/%m/%y",
        "%d-%b-%y",
        "%B %-d, %Y",
        "%a %d %b %Y",
        "%Y-%m-%d 16:00:00",
        "%Y-%m-%dT00:00:00Z",
        "%m/%d/%Y 4:00 PM",
    ];
    for format in formats {
        assert_same(&read(spelled(format), RETURNS), &read(PRICES, RETURNS));
    }
}

#[test]
fn day_and_month_are_never_guessed() {
    let text = "date,a,b\n01/02/2003,1,4\n02/02/2003,3,2\n01/03/2003,2,7\n02/03/2003,5,1\n";
    assert_refused(
        text,
        "--period month",
        &["line 2", "\"01/02/2003\"", "--date-order dmy or --date-order mdy"],
    );
    assert_eq!(read(text, "--period month --date-order dmy").covariances.classes(), ["2003-02", "2003-03"]);
    assert_eq!(read(text, "--period month --date-order mdy").covariances.classes(), ["2003-01", "2003-02"]);
    assert_noted(&read(text, ""), "more than one way");
    assert_refused("date,a\n13/01/2003,1\n01/14/2003,3\n", "--period year", &["line 3", "differently"]);
}

#[test]
fn rows_newest_first_or_shuffled() {
    for flags in [RETURNS, "--period month", "--transform log-returns", ""] {
        let (found, expected) = (read(reordered(PRICES, (1..8).rev()), flags), read(PRICES, flags));
        assert_same(&found, &expected);
        assert_eq!(found.fingerprint, expected.fingerprint);
        assert_noted(&found, "newest first");
    }
    assert_same(&read(reordered(PRICES, [5, 2, 7, 1, 3, 6, 4]), RETURNS), &read(PRICES, RETURNS));
}

#[test]
fn one_series_may_span_files() {
    let files =
        Files::new().with("late.csv", reordered(PRICES, 5..8)).with("early.csv", reordered(PRICES, 1..5));
    assert_same(&files.load(&format!("late.csv early.csv {RETURNS}")), &read(PRICES, RETURNS));
    assert_eq!(files.load("late.csv early.csv --transform log-returns").covariances.samples(), [2, 3]);
}

#[test]
fn returns_follow_each_market_but_cross_regimes() {
    let rows = PRICES.split_once('\n').unwrap().1;
    let markets = rows.lines().map(|row| format!("{row},east\n{},west\n", row.replace(",4", ",5"))).join("");
    let data = read(format!("date,a,b,market\n{markets}"), "--group market --transform log-returns");
    assert_eq!(matrix(&data.covariances, 0), matrix(&read(PRICES, "--transform log-returns").covariances, 0));

    let regimes = rewrite(PRICES, |row, cells| {
        format!(
            "{},{}",
            cells.join(","),
            ["regime", "calm", "wild", "calm", "wild", "wild", "calm", "calm"][row]
        )
    });
    let data = read(regimes, "--group regime --transform log-returns");
    let ratios = array![[11.0 / 10.0, 38.0 / 40.0], [12.0 / 12.5, 45.0 / 41.0], [13.0 / 12.0, 44.0 / 45.0]];
    assert_close(&matrix(&data.covariances, 1), &covariance_of(&ratios.mapv(f64::ln)), 1e-15);
}

#[test]
fn a_pandas_header_of_several_levels() {
    let text = PRICES.replace("date,a,b", "Price,Close,Close\nTicker,a,b\nDate,,");
    assert_same(&read(text, &format!("{RETURNS} --header 2")), &read(PRICES, RETURNS));
}

#[test]
fn a_day_without_prices_is_skipped() {
    assert_same(
        &read(PRICES.replace("2004-01-02", "2004-01-01,,\n2004-01-02"), RETURNS),
        &read(PRICES, RETURNS),
    );
}

#[test]
fn bad_prices_and_dates_are_named() {
    assert_refused(
        PRICES.replace("12.25", "0"),
        RETURNS,
        &["line 7, variable \"a\"", "price 0 is not positive"],
    );
    assert_refused(
        PRICES.replace("12-15", "12-02"),
        RETURNS,
        &["line 4", "2003-12-02 also appears", "line 3"],
    );
    assert_refused(PRICES.replace("12-15", "12-32"), RETURNS, &["line 4", "\"2003-12-32\" is not a date"]);
    assert_refused(CLEAN, "--period year", &["--date-column"]);
    assert_refused(PRICES, "--period year --group a", &["both set the classes"]);
}

//! Bad input: the message names the place, the cause and the way out, and the way out works.

use super::*;

#[test]
fn a_cell_that_is_not_a_number() {
    for (good, bad, line) in [("1.75", "1.7x", 4), ("-0.25", "abc", 2), ("0.75", "<0.1", 8)] {
        let phrases =
            [&format!("data.csv, line {line}, column \"beta\""), bad, "not a number", "--exclude \"beta\""];
        assert_refused(CLEAN.replace(good, bad), "--group group", &phrases);
    }
    assert_refused("a,b\n1,x\n2,3\n4,5\n", "", &["line 2, column \"b\""]);
    assert_refused("1.5,x,2.5\n2,3,4\n4,5,7\n", "", &["line 1", "--header 1"]);
    assert_refused("a,b\n1,1.5 mg\n2,2.5 mg\n4,0.5 mg\n", "", &["\"1.5 mg\" is not a number"]);
    assert_refused("a;b\n1,5;2,5\n2.5;3,5\n4,5;1,5\n", "", &["line 3", "decimal comma"]);
}

#[test]
fn a_constant_variable() {
    let text = rewrite(CLEAN, |row, cells| {
        format!(
            "{},{}",
            cells.join(","),
            if row == 0 {
                "flat"
            } else if cells[0] == "well" {
                "0.1"
            } else {
                cells[2]
            }
        )
    });
    assert_refused(&text, "--group group", &["class \"well\"", "\"flat\" is constant", "--drop constant"]);
    assert_same(&read(&text, "--group group --drop constant"), &clean());
}

#[test]
fn a_class_with_one_row() {
    let text = format!("{CLEAN}Well,1,2,3\n");
    assert_refused(
        &text,
        "--group group",
        &["line 9", "class \"Well\" has only one row", "means \"well\"", "--drop small-classes"],
    );
    assert_same(&read(&text, "--group group --drop small-classes"), &clean());
}

#[test]
fn a_class_written_only_on_its_first_row() {
    assert_refused("g,a\nx,1\n,2\n,4\ny,3\n,7\n", "--group g", &["line 3", "3 of 5 rows", "on every row"]);
}

#[test]
fn a_repeated_name() {
    let text = rewrite(CLEAN, |row, cells| {
        format!("{},{}", cells.join(","), if row == 0 { "beta" } else { cells[1] })
    });
    assert_refused(&text, "--group group", &["named \"beta\"", "--drop duplicates"]);
    assert_same(&read(&text, "--group group --drop duplicates"), &clean());
}

#[test]
fn an_infinite_value() {
    for infinity in ["Inf", "-inf", "Infinity", "1e999"] {
        let text = format!("{CLEAN}ill,1,{infinity},3\n");
        assert_refused(&text, "--group group", &["line 9, column \"beta\"", "infinite", "--drop infinite"]);
        assert_same(&read(&text, "--group group --drop infinite"), &clean());
    }
}

#[test]
fn rows_of_the_wrong_length() {
    assert_refused(format!("{CLEAN}ill,1.5"), "--group group", &["line 9", "2 cells where others have 4"]);
    assert_refused(CLEAN.replace("1301.25", "1,301.25"), "--group group", &["line 3", "5 cells", "quotes"]);
    assert_refused(CLEAN.replace("well,987", "\"well,987"), "--group group", &["line 4", "never closes"]);
    assert_refused("a,b\n1.5,2,3\n2.5,3,5\n0.5,1,1\n", "", &["line 1", "2 names", "3 cells"]);
    assert_refused("a,b,\nr1,2,3\nr2,3,5\nr3,1,1\n", "", &["no name", "shifted"]);
}

#[test]
fn files_without_data() {
    assert_refused("", "", &["empty"]);
    assert_refused(",,\n,,\n", "", &["no rows"]);
    assert_refused("a,b\n", "", &["no rows"]);
    assert_refused("a,b\nx,y\nz,w\n", "", &["no column of numbers"]);
    assert_refused("one two\tx\ntwo three\tx\n", "--transform log-entropy", &["label, tab, words"]);
    assert_refused("x,one two\nx,two three\n", "--transform log-entropy", &["write each document"]);
    assert_refused([7, 0, 0, 0, 9, 9, 0, 0, 1], "", &["not a text"]);
    Files::new().assert_refused("absent.csv", &["cannot read absent.csv"]);
    Files::new().assert_refused("", &["--demo"]);
}

#[test]
fn input_beyond_the_limits() {
    let many_classes = (0..2002).map(|row| format!("c{},{}.5\n", row / 2, row % 2)).join("");
    assert_refused(format!("g,x\n{many_classes}"), "--group g", &["limit of 1000 classes"]);
    let files = Files::new().with("huge.csv", "");
    fs::File::options().write(true).open(files.path("huge.csv")).unwrap().set_len((1 << 31) + 1).unwrap();
    files.assert_refused("huge.csv", &["2 GiB"]);
}

#[test]
fn control_characters_in_a_cell_do_not_reach_the_message() {
    assert_refused(CLEAN.replace("1.75", "\u{1b}[2J"), "--group group", &["\\u{1b}[2J"]);
    assert_refused(CLEAN.replace("1.75", "आयु\u{a0}1"), "--group group", &["\"आयु\\u{a0}1\""]);
}

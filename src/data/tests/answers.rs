//! Words and codes among the values: answers on a scale, missing codes, and readings below detection.

use super::*;

/// Two items, whose answers are given as positions on the scale.
fn survey(scale: &[&str], first: &[usize], second: &[usize]) -> String {
    let rows =
        first.iter().zip(second).map(|(&first, &second)| format!("{},{}\n", scale[first], scale[second]));
    format!("q1,q2\n{}", rows.format(""))
}

const NUMBERS: [&str; 7] = ["1", "2", "3", "4", "5", "6", "7"];

#[test]
fn the_usual_scales_become_their_numbers() {
    let scales = [
        "Strongly disagree,Disagree,Neither agree nor disagree,Agree,Strongly agree",
        "strongly disagree,somewhat disagree,NEUTRAL,somewhat agree,Strongly Agree",
        "Strongly Disagree,Disagree,Agree,Strongly Agree",
        "Disagree strongly,Disagree moderately,Disagree a little,Neither,Agree a little,Agree moderately,Agree strongly",
        "Very dissatisfied,Dissatisfied,Neither satisfied nor dissatisfied,Satisfied,Very satisfied",
        "Never,Rarely,Sometimes,Often,Always",
        "Never,Almost never,Sometimes,Fairly often,Very often",
        "Not at all,Several days,More than half the days,Nearly every day",
        "1 - Never,2 - Rarely,Sometimes (3),4 = Often",
    ];
    for scale in scales {
        let scale = &cells(scale)[0];
        // Nobody gives the second item its second answer, nor the last but one.
        let first = (0..14).map(|row| row * 11 % scale.len()).collect_vec();
        let second = (0..14).map(|row| [0, scale.len() - 1, scale.len() / 2][row % 3]).collect_vec();
        let data = read(survey(scale, &first, &second), "");
        assert_same(&data, &read(survey(&NUMBERS, &first, &second), "--header 1"));
        assert_noted(&data, &format!("1 \"{}\", 2 \"{}\"", scale[0], scale[1]));
    }
}

#[test]
fn no_answer_is_a_gap_and_a_stray_word_is_named() {
    let (first, second) = ([0, 1, 2, 3, 1, 2, 0, 2], [2, 0, 1, 1, 2, 0, 1, 1]);
    let with = |last| survey(&["Never", "Rarely", "Sometimes", last], &first, &second);
    let expected = read(survey(&["1", "2", "3", "NA"], &first, &second), "");
    assert_same(&read(with("Don’t know"), ""), &expected);
    assert_same(&read(with("Pass"), "--na pass"), &expected);
    let beside_numbers = rewrite(&with("Pass"), |row, cells| {
        format!("{},{}", cells.join(","), if row == 0 { "x".into() } else { (row * row).to_string() })
    });
    assert_noted(&read(beside_numbers, ""), "\"Pass\" is on no known scale");
}

#[test]
fn levels_number_any_other_scale() {
    let (first, second) = ([0, 1, 2, 2, 1, 0], [2, 0, 1, 1, 2, 2]);
    let expected = read(survey(&NUMBERS, &first, &second), "");
    assert_same(
        &read(survey(&["None", "Mild", "Severe"], &first, &second), "--levels none,mild,severe"),
        &expected,
    );
    assert_same(&read(survey(&["Bad", "2", "Good"], &first, &second), "--levels Bad=1,Good=3"), &expected);
    assert_noted(&read(CLEAN, "--group group --levels low,high"), "no column holds the answers of --levels");

    let items = rewrite(CLEAN, |row, cells| {
        let answers = if row == 0 { "a,b,c" } else { ["no,yes,no", "yes,no,yes"][row % 2] };
        format!("{},{answers}", cells.join(","))
    });
    let data = read(items, "--group group");
    assert_same(&data, &clean());
    assert_noted(&data, "share the answers \"no,yes\"");
}

#[test]
fn a_scale_that_holds_the_classes_keeps_its_words() {
    let data = read(CLEAN.replace("ill", "Never").replace("well", "Often"), "--group group");
    assert_eq!(data.covariances.classes(), ["Never", "Often"]);
}

#[test]
fn missing_codes_match_numbers_however_spelled_and_leave_identifiers_alone() {
    let gapped = read(CLEAN.replace("-1.5", ""), "--group group");
    for (cell, flags) in [("-99.990", "--na=-99.99,77"), ("Refused", "--na refused"), ("9", "--na beta=9")] {
        assert_same(&read(CLEAN.replace("-1.5", cell), &format!("--group group {flags}")), &gapped);
    }
    assert_eq!(
        read(format!("{CLEAN}99,1,2,3\n"), "--group group --na 99").covariances.classes(),
        ["ill", "well"]
    );
    let counted = (1..=12).map(|row| format!("{row},{}.5,{}.25\n", row * 7 % 5, row * 3 % 11)).join("");
    assert_same(&read(format!("n,a,b\n{counted}"), "--na 9"), &read(format!("n,a,b\n{counted}"), ""));
    assert_eq!(read("a,b\nx,x\n1,2\n3,5\n4,4\n", "--na x").covariances.samples(), [3]);
}

#[test]
fn a_reading_below_detection_needs_a_choice() {
    let with = |cell| CLEAN.replace("1301.25", cell);
    for cell in ["< LOD", "<LLOQ", "<0.05", "BDL", "n.d.", "Below detection limit"] {
        assert_refused(
            with(cell),
            "--group group",
            &["line 3", "detection limit", "--below-detection missing", "half"],
        );
        assert_same(
            &read(with(cell), "--group group --below-detection missing"),
            &read(with(""), "--group group"),
        );
        assert_same(
            &read(with(cell), "--group group --below-detection half"),
            &read(with("493.5625"), "--group group"),
        );
    }
    assert_refused(
        CLEAN.replace("1.75", "<LOD"),
        "--group group --below-detection half",
        &["negative values"],
    );
}

//! Classes, choice of variables and missing values.

use ndarray::array;

use super::*;
use crate::data::DataSpec;

#[test]
fn the_demo_has_five_years_of_five_sectors() {
    let demo = load(&DataSpec::demo(), &LoadProgress::default()).unwrap();
    assert_eq!(demo.covariances.classes(), ["2003", "2004", "2005", "2006", "2007"]);
    assert_eq!(demo.covariances.samples(), [251, 252, 252, 251, 251]);
    let sectors = demo.annotation.unwrap();
    assert_eq!((sectors.title.as_str(), sectors.labels.len()), ("sector", 5));
    assert_eq!(sectors.of_variable.iter().counts().into_values().collect_vec(), [20; 5]);
    assert!(demo.dated && demo.notes.iter().all(|note| !note.is_warning()));
}

#[test]
fn the_fingerprint_is_frozen_and_follows_the_numbers() {
    assert_eq!(clean().fingerprint.to_string(), "2794121f2214932cb395631ab9b0a4eb");
    assert_eq!(clean().fingerprint.to_string().parse(), Ok(clean().fingerprint));
    assert_ne!(
        read(CLEAN.replace("1.75", "1.7500000000000002"), "--group group").fingerprint,
        clean().fingerprint
    );
    for flags in ["--ddof 0", "--top 2", "--transform standardize"] {
        assert_ne!(read(CLEAN, &format!("--group group {flags}")).fingerprint, clean().fingerprint);
    }
}

#[test]
fn class_files_are_matched_by_column_name() {
    let shuffled = rewrite(&class_file("well"), |_, cells| [cells[2], cells[0], cells[1]].join(","))
        .replace("beta", "Beta");
    let files = Files::new().with("ill.csv", class_file("ill")).with("well.txt", shuffled);
    assert_same(&files.load("ill.csv well.txt"), &clean());

    let files = files.with("odd.csv", class_file("well").replace("gamma", "delta"));
    files.assert_refused("ill.csv odd.csv", &["odd.csv", "lacks \"gamma\" and adds \"delta\""]);
    assert_eq!(
        files.load("ill.csv odd.csv --exclude gamma,delta").covariances.variables(),
        ["größe", "beta"]
    );
    files.assert_refused("ill.csv ill.csv", &["named twice"]);
}

#[test]
fn files_with_one_stem_stay_separate_classes() {
    let files = Files::new().with("a/data.csv", class_file("ill")).with("b/data.csv", class_file("well"));
    assert_same_numbers(&files.load("a/data.csv b/data.csv"), &clean());
}

#[test]
fn numeric_labels_are_kept_as_written_in_order_of_appearance() {
    for (ill, well) in [("2004", "2003"), ("2003Q2", "2003Q1"), ("01", "1.0"), ("none", "-")] {
        let data = read(CLEAN.replace("ill", ill).replace("well", well), "--group group");
        assert_eq!(data.covariances.classes(), [ill, well]);
        assert_same_numbers(&data, &clean());
    }
}

#[test]
fn names_in_flags_ignore_case_when_that_is_safe() {
    assert_same(&read(CLEAN, "--group GROUP --columns GRÖßE,Beta,gamma"), &clean());
    assert_refused(CLEAN.replace("gamma", "BETA"), "--group group --exclude Beta", &["\"beta\", \"BETA\""]);
    assert_refused(CLEAN, "--group arm", &["no column \"arm\"", "\"group\""]);
    assert_refused(CLEAN, "--group group --exclude delta", &["--exclude", "\"delta\""]);
}

#[test]
fn labels_that_differ_in_case_or_spaces_draw_a_warning() {
    for lookalike in ["Ill", "i ll"] {
        assert_noted(
            &read(CLEAN.replace("well", lookalike), "--group group"),
            "differ only in case or spaces",
        );
    }
}

#[test]
fn a_column_of_labels_or_codes_is_suggested_unless_there_are_classes() {
    for text in [CLEAN.to_owned(), CLEAN.replace("ill", "1").replace("well", "0")] {
        assert_noted(&read(text, ""), "--group \"group\"");
    }
    let two = Files::new().with("a.csv", CLEAN).with("b.csv", CLEAN).load("a.csv b.csv");
    assert!(two.notes.iter().all(|note| !worded(note).contains("--group")));
}

#[test]
fn columns_exclude_and_top_choose_variables() {
    let expected = read(rewrite(CLEAN, |_, cells| [cells[0], cells[1], cells[3]].join(",")), "--group group");
    for flags in [
        "--columns größe,gamma",
        "--columns 2,4",
        "--columns 1:gamma --exclude 3",
        "--exclude beta",
        "--top 2",
    ] {
        assert_same(&read(CLEAN, &format!("--group group {flags}")), &expected);
    }
    assert_same(&read(CLEAN.replace("1.75", "oops"), "--group group --exclude beta"), &expected);
}

#[test]
fn rows_with_a_missing_value_or_class_are_dropped_and_counted() {
    for gap in ["", "NA", "NaN", "nan", "#N/A", "N/A", "NULL", ".", "#DIV/0!"] {
        let data = read(format!("{CLEAN}ill,1,{gap},2\n{gap},1,2,3\nwell,{gap},{gap},4\n"), "--group group");
        assert_same(&data, &clean());
        assert_noted(&data, "dropped 2 of 10 rows for missing values");
        assert_noted(&data, "dropped 1 of 10 rows for a missing class");
    }
    assert_refused(
        format!("{CLEAN}ill,1,NA,2\n"),
        "--group group --missing error",
        &["line 9, variable \"beta\"", "missing"],
    );
    assert_refused(
        CLEAN.replace("1.75", "").replace("2.5", ""),
        "--group group",
        &["\"well\"", "2 in \"beta\"", "--missing pairwise"],
    );
}

#[test]
fn dropping_a_row_does_not_reorder_the_classes() {
    assert_eq!(
        read(CLEAN.replacen('\n', "\nwell,1,NA,2\n", 1), "--group group").covariances.classes(),
        ["well", "ill"]
    );
}

#[test]
fn pairwise_uses_the_rows_that_have_both_values() {
    let data = read("a,b\n1,2\n2,NA\n4,3\nNA,1\n7,5\n3,6\n", "--missing pairwise");
    let both = covariance_of(&array![[1.0, 2.0], [4.0, 3.0], [7.0, 5.0], [3.0, 6.0]])[[0, 1]];
    assert_close(&matrix(&data.covariances, 0), &array![[5.3, both], [both, 4.3]], 1e-13);
    assert_same(&read(CLEAN, "--group group --missing pairwise"), &clean());
}

#[test]
fn pairwise_repairs_an_indefinite_covariance_and_says_so() {
    // a follows b and b follows c, yet a opposes c.
    let data = read("a,b,c\n1,1,\n-1,-1,\n,1,1\n,-1,-1\n1,,-1\n-1,,1\n", "--missing pairwise");
    assert_noted(&data, "indefinite");
    let expected = array![[1.0, 0.5, -0.5], [0.5, 1.0, 0.5], [-0.5, 0.5, 1.0]] * (4.0 / 3.0);
    assert_close(&matrix(&data.covariances, 0), &expected, 1e-12);
}

#[test]
fn a_mean_a_billion_times_the_spread_costs_no_accuracy() {
    let rows = |offset: f64| {
        [(0.5, 0.25), (1.5, 0.75), (-0.25, 1.0), (2.0, -1.5), (0.125, f64::NAN)]
            .map(|(a, b)| format!("{},{}", a + offset, b - offset))
    };
    for flags in ["", "--missing pairwise", "--transform standardize"] {
        let [near, far] = [0.0, 1e9].map(|offset| read(format!("a,b\n{}", rows(offset).join("\n")), flags));
        assert_close(&matrix(&far.covariances, 0), &matrix(&near.covariances, 0), 1e-12);
    }
}

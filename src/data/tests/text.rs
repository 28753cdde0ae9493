//! Delimited text as Excel, R, pandas and people save it.

use std::io::Read;

use ndarray::array;

use super::*;
use crate::data::{ColumnKind, DataSpec, preview};

#[track_caller]
fn assert_reads_as_clean(content: impl AsRef<[u8]>) -> Dataset {
    let (found, expected) = (read(content, "--group group"), clean());
    assert_same(&found, &expected);
    assert_eq!(found.fingerprint, expected.fingerprint);
    found
}

fn with_first_column(title: &str, cell: impl Fn(usize) -> String) -> String {
    rewrite(CLEAN, |row, cells| {
        format!("{},{}", if row == 0 { title.into() } else { cell(row) }, cells.join(","))
    })
}

#[test]
fn the_clean_file_gives_the_textbook_covariances() {
    let data = clean();
    assert_eq!(data.covariances.classes(), ["ill", "well"]);
    assert_eq!(data.covariances.variables(), ["größe", "beta", "gamma"]);
    let well = covariance_of(&array![[987.125, 1.75, 2.0], [1020.5, 0.125, 9.0], [2045.75, 2.5, 5.0]]);
    assert_close(&matrix(&data.covariances, 1), &well, 1e-13);
    assert_close(&matrix(&read(CLEAN, "--group group --ddof 0").covariances, 1), &(well * 2.0 / 3.0), 1e-13);
    assert_noted(&data, "read 7 rows of 3 variables (comma-separated UTF-8)");
    assert_eq!(data.notes.len(), 2);
    assert_only_too_small(&data);
    assert!(data.uneven_scales().unwrap().starts_with("\"größe\" spreads 400 times as widely as \"beta\""));
    assert_eq!(read(CLEAN, "--group group --transform standardize").uneven_scales(), None);
}

#[test]
fn other_delimiters() {
    for delimiter in ["\t", ";", "|", " ", "   ", " \t"] {
        assert_reads_as_clean(CLEAN.replace(',', delimiter));
    }
    assert_reads_as_clean(format!("sep=;\n{}", CLEAN.replace(',', ";")));
}

#[test]
fn gzip_whatever_the_name() {
    let mut packed = Vec::new();
    flate2::read::GzEncoder::new(CLEAN.as_bytes(), flate2::Compression::fast())
        .read_to_end(&mut packed)
        .unwrap();
    assert_reads_as_clean(&packed);
    assert_eq!(Files::new().with("ill.csv.gz", &packed).load("ill.csv.gz").covariances.classes(), ["ill"]);
    assert_refused(&packed[..packed.len() - 12], "", &["cannot read", "decompressed"]);
}

#[test]
fn encodings_and_byte_order_marks() {
    assert_reads_as_clean(format!("\u{feff}{CLEAN}"));
    for mark in ["", "\u{feff}"] {
        let text = format!("{mark}{CLEAN}");
        assert_reads_as_clean(text.encode_utf16().flat_map(u16::to_le_bytes).collect_vec());
        assert_reads_as_clean(text.encode_utf16().flat_map(u16::to_be_bytes).collect_vec());
    }
    assert_noted(&assert_reads_as_clean(encoding_rs::WINDOWS_1252.encode(CLEAN).0), "--encoding");
    assert_same(
        &read(encoding_rs::MACINTOSH.encode(CLEAN).0, "--group group --encoding macintosh"),
        &clean(),
    );
}

#[test]
fn text_that_is_not_western_asks_for_its_encoding() {
    let russian = CLEAN.replace("größe", "размер");
    let bytes = encoding_rs::WINDOWS_1251.encode(&russian).0;
    assert_refused(&bytes, "--group group", &["line 1", "--encoding"]);
    assert_same(&read(&bytes, "--group group --encoding windows-1251"), &read(&russian, "--group group"));
    assert_refused([CLEAN.as_bytes(), b"caf\xe9,1,2,3"].concat(), "--group group", &["line 9", "not UTF-8"]);
}

#[test]
fn any_line_ends() {
    for end in ["\r\n", "\r", "\r\r\n"] {
        assert_reads_as_clean(CLEAN.replace('\n', end));
    }
    assert_reads_as_clean(CLEAN.trim_end());
    assert_reads_as_clean(format!("{CLEAN}\u{1a}"));
}

#[test]
fn decimal_commas() {
    for delimiter in [";", "\t", " "] {
        assert_noted(
            &assert_reads_as_clean(CLEAN.replace(',', delimiter).replace('.', ",")),
            "decimal commas",
        );
    }
    assert_reads_as_clean(rewrite(CLEAN, |_, cells| {
        cells.iter().map(|cell| format!("\"{}\"", cell.replace('.', ","))).join(",")
    }));
}

#[test]
fn thousands_separators() {
    let grouped = |delimiter: &str, thousands: &str, mark: &str| {
        rewrite(CLEAN, |row, cells| {
            let mut cells = cells.iter().map(|cell| cell.replace('.', mark)).collect_vec();
            if row > 0 && !cells[1].starts_with('9') {
                cells[1] = format!("\"{}{thousands}{}\"", &cells[1][..1], &cells[1][1..]);
            }
            cells.join(delimiter)
        })
    };
    for (delimiter, thousands, mark) in
        [(",", ",", "."), (";", ".", ","), (";", "\u{a0}", ","), (";", "'", "."), ("\t", " ", ".")]
    {
        assert_reads_as_clean(grouped(delimiter, thousands, mark));
    }
}

#[test]
fn a_mark_that_could_be_either_asks_for_the_flag() {
    let text = "a;b\n1.500;2.250\n3.125;1.750\n2.000;9.500\n";
    assert_refused(text, "", &["line 2", "\"1.500\"", "--decimal point or --decimal comma"]);
    assert_same(&read(text, "--decimal point"), &read(text.replace(';', ","), ""));
    assert_same(&read(text, "--decimal comma"), &read(text.replace('.', ""), ""));
}

#[test]
fn quotes_and_padding() {
    for (open, close, delimiter) in
        [("\"", "\"", ","), ("  ", " ", ","), (" \"", "\" ", ","), ("\"", "\"", " "), ("\u{a0}", "", ";")]
    {
        assert_reads_as_clean(rewrite(CLEAN, |_, cells| {
            cells.iter().map(|cell| format!("{open}{cell}{close}")).join(delimiter)
        }));
    }
    let names = read("\"a, \"\"b\"\"\",\"two\nlines\"\n1,2\n3,5\n4,4\n", "");
    assert_eq!(names.covariances.variables(), ["a, \"b\"", "two\nlines"]);
}

#[test]
fn empty_rows_and_columns() {
    assert_reads_as_clean(format!("\n\n{},,,\n \n", CLEAN.replace('\n', "\n\n,,,\n")));
    assert_reads_as_clean(CLEAN.replace('\n', ",,\n"));
    assert_reads_as_clean(rewrite(CLEAN, |row, cells| cells.join(",") + if row == 0 { "" } else { "," }));
    assert_reads_as_clean(rewrite(CLEAN, |_, cells| format!(",,{}", cells.join(",,"))));
    assert_noted(
        &assert_reads_as_clean(with_first_column("notes", |_| String::new())),
        "\"notes\" (no values)",
    );
}

#[test]
fn titles_comments_and_closing_rows() {
    for title in [
        "Trial results\n",
        "Trial results,,,\n,,,\n",
        "Trial\nExported,2024\n\n",
        "# made by hand, in a hurry, sorry, really\n",
    ] {
        assert_noted(&assert_reads_as_clean(format!("{title}{CLEAN}")), "set aside line");
    }
    assert_reads_as_clean(format!("Results of the second trial in full\n{}", CLEAN.replace(',', " ")));
    assert_reads_as_clean(format!("# {CLEAN}"));
    assert_reads_as_clean(format!("# {}", CLEAN.replace(',', " ")));
    for closing in ["Source: the registry\n", "=====\n", "Total,9189.625,3.875,31\n"] {
        assert_noted(
            &assert_reads_as_clean(format!("{CLEAN}{closing}")),
            "line 9: set aside the closing row",
        );
    }
    let (header, rows) = CLEAN.split_once('\n').unwrap();
    assert_reads_as_clean(format!("{header}\n{}", rows.replacen("well", &format!("{header}\nwell"), 1)));
}

#[test]
fn two_headers_ask_which_has_the_names() {
    let with_units = CLEAN.replacen('\n', "\n,cm,kg,s\n", 1);
    assert_refused(&with_units, "--group 1", &["--header 1 or --header 2"]);
    assert_same(&read(&with_units, "--group 1 --header 1"), &clean());
    assert_noted(&assert_reads_as_clean(with_units), "set aside line 2");
    assert_same(&read(format!("my,own,four,words\n{CLEAN}"), "--group group --header 2"), &clean());
}

#[test]
fn no_header() {
    let rows = CLEAN.split_once('\n').unwrap().1;
    for text in [rows.to_owned(), format!("A title\n{rows}")] {
        let data = read(text, "--group 1");
        assert_eq!(data.covariances.variables(), ["V2", "V3", "V4"]);
        assert_same_numbers(&data, &clean());
    }
    assert_eq!(read(" 1.5,-0.25, 0.3\n 0.5, 0.75,-0.4\n", "").covariances.samples(), [2]);
}

#[test]
fn numbers_as_names() {
    let rows = "1.5,2.25,0.5\n0.75,1.5,2.5\n3.5,0.25,1.25\n";
    for header in ["0,1,2", "7157,672,1956"] {
        assert_eq!(read(format!("{header}\n{rows}"), "").covariances.variables().join(","), header);
        assert_eq!(read(format!("{header}\n{rows}"), "--header none").covariances.samples(), [4]);
    }
    assert_eq!(read("0,1,2\n0,1,2\n3,1,0\n1,5,1\n", "").covariances.samples(), [3]);
    assert_noted(&read(format!("0,1,2\n{rows}"), ""), "--header none");
    let wavelengths = CLEAN.replace("größe,beta,gamma", "400.5,401.5,402.5");
    assert_same_numbers(&read(wavelengths, "--group group"), &clean());
}

#[test]
fn row_names_from_pandas_and_r() {
    let saved_once = with_first_column("Unnamed: 0", |row| row.to_string());
    assert_reads_as_clean(rewrite(&saved_once, |row, cells| {
        format!("{},{}", if row == 0 { "" } else { cells[0] }, cells.join(","))
    }));
    for title in ["", "\"\"", "Unnamed: 0", "...1"] {
        assert_noted(
            &assert_reads_as_clean(with_first_column(title, |row| (row * 3).to_string())),
            "row names",
        );
    }
    for name in [|row| format!("\"{row}\""), |row| format!("s{row}")] {
        let one_short = with_first_column("", name)[1..].to_owned();
        assert_reads_as_clean(one_short.replace(',', " "));
        assert_reads_as_clean(one_short);
    }
}

#[test]
fn identifier_and_date_columns_are_no_variables() {
    for title in ["id", "Patient ID", "sample_id", "subjectID", "index"] {
        assert_noted(
            &assert_reads_as_clean(with_first_column(title, |row| (1000 + row * row).to_string())),
            title,
        );
    }
    assert_noted(
        &assert_reads_as_clean(with_first_column("code", |row| format!("P-{row}"))),
        "\"code\" (text)",
    );
    assert!(assert_reads_as_clean(with_first_column("when", |row| format!("2020-03-0{row}"))).dated);
    assert!(assert_reads_as_clean(with_first_column("when", |row| format!("2020030{row}"))).dated);

    let with_id = with_first_column("id", |row| (row * row).to_string());
    assert_eq!(read(with_id, "--group group --columns id,beta").covariances.variables(), ["id", "beta"]);
    let with_acid = with_first_column("acid", |row| (row * row).to_string());
    assert_eq!(read(with_acid, "--group group").covariances.variables()[0], "acid");
}

#[test]
fn an_identifier_with_an_unknown_name_is_set_aside_or_questioned() {
    let table = |first: &dyn Fn(usize) -> String| {
        let rows = (1..=24).map(|row| format!("{},{}.5,{}.25\n", first(row), row * 7 % 5, row * 3 % 11));
        format!("X,a,b\n{}", rows.format(""))
    };
    let rising = table(&|row| (row * row).to_string());
    let with_row_names = rewrite(&rising, |row, cells| {
        format!("{},{}", if row == 0 { "" } else { cells[0] }, cells.join(","))
    });
    let counter_last =
        rewrite(&table(&|row| row.to_string()), |_, cells| [cells[1], cells[2], cells[0]].join(","));
    for text in [&rising, &with_row_names, &counter_last] {
        assert_eq!(read(text, "").covariances.variables(), ["a", "b"]);
    }
    assert_eq!(read(&rising, "--columns X,a").covariances.variables(), ["X", "a"]);
    assert_noted(&read(table(&|row| (row * 7 % 29).to_string()), ""), "\"X\" may only number the rows");
    assert_eq!(read(table(&|row| (row * 7 % 17).to_string()), "").notes.len(), 1);
}

#[test]
fn a_measurement_beside_named_rows_is_not_questioned() {
    let rows =
        (1..=24).map(|row| format!("state{row},{},{}.5,{}.25\n", row * 7 % 29, row * 7 % 5, row * 3 % 11));
    assert!(
        !read(format!(",people,a,b\n{}", rows.format("")), "").notes.iter().any(|note| note.is_warning())
    );
}

#[test]
fn counts_and_ratings_are_not_taken_for_classes() {
    let likely = |middle: &str, last: &dyn Fn(usize) -> usize| {
        let rows = (0..120).map(|row| format!("{}.5,{},{}\n", row * 7 % 13, row % 3, last(row)));
        let files = Files::new().with("data.csv", format!("a,{middle},z\n{}", rows.format("")));
        preview(&files.path("data.csv"), &DataSpec::default()).unwrap().likely_groups
    };
    assert_eq!(likely("b", &|row| row % 4), [2]);
    assert_eq!(likely("treatment", &|row| row % 4), [1, 2]);
    assert!(likely("b", &|row| row % 30).is_empty());
    assert!(likely("b", &|row| if row == 5 { 8 } else { row % 4 }).is_empty());
}

#[test]
fn prices_without_returns_draw_a_warning() {
    let warns = |flags| {
        let dataset = read(include_str!("../../../assets/sp500-prices.csv"), flags);
        dataset.notes.iter().any(|note| worded(note).contains("not independent"))
    };
    assert!(
        warns("--columns 2:9 --period year") && !warns("--columns 2:9 --period year --transform log-returns")
    );
}

#[test]
fn remarks_and_numbered_names_are_text() {
    let remarks = ["remark", "", "retest", "12", "", "moved", "see chart", ""];
    assert_reads_as_clean(rewrite(CLEAN, |row, cells| format!("{},{}", cells.join(","), remarks[row])));
    assert_reads_as_clean(rewrite(CLEAN, |row, cells| match row {
        0 => format!("patient,{},s,t,u,v", cells.join(",")),
        _ => format!("#{row},{},w,x,y,z", cells.join(",")),
    }));
    for quoted in [r#""a \"b c\" d""#, r#""a ""b c"" d""#] {
        assert_eq!(
            read(format!("{quoted} e\n1 2\n3 5\n4 4"), "").covariances.variables(),
            ["a \"b c\" d", "e"]
        );
    }
}

#[test]
fn statistics_under_a_table_are_no_samples() {
    let named = |last: &str| format!("name,a,b\np,1.5,2\nq,2.5,7\nr,0.5,3\n{last}");
    for labels in ["Mean,SD", "count,mean,std,min,25%,50%,75%,max", "Total (n = 3),Std. dev.:"] {
        let data = read(named(&labels.split(',').map(|label| format!("{label},1.5,4\n")).join("")), "");
        assert_same(&data, &read(named(""), ""));
        assert_noted(&data, "line 5: set aside the closing rows");
    }
    assert_eq!(read(named("Max,1.5,4"), "").covariances.samples(), [4]);
}

#[test]
fn variables_in_rows() {
    let rows = cells(CLEAN);
    let turned = (0..4).map(|column| rows.iter().map(|row| row[column]).join(",")).join("\n");
    let text = format!("gene,s1,s2,s3,s4,s5,s6,s7\n{turned}\n");
    assert_same(&read(&text, "--transpose --group group"), &clean());
    let described = rewrite(&text, |_, cells| format!("{},some words,{}", cells[0], cells[1..].join(",")));
    assert_same(&read(described, "--transpose --group group"), &clean());
    let names_last = rewrite(&text, |_, cells| format!("{},{}", cells[1..].join(","), cells[0]));
    assert_same(&read(names_last, "--transpose --group group"), &clean());
    assert_refused(
        text.replace("1.75", "x"),
        "--transpose --group group",
        &["line 4, column \"s3\"", "not a number"],
    );
}

#[test]
fn a_preview_shows_kinds_and_groups_even_when_a_cell_is_bad() {
    let text = with_first_column("day", |row| format!("2020-03-0{row}")).replace("1.75", "oops");
    let files = Files::new().with("data.csv", text);
    let shown = preview(&files.path("data.csv"), &DataSpec::default()).unwrap();
    let kinds = shown.columns.iter().map(|column| column.kind).collect_vec();
    assert_eq!(
        kinds,
        [ColumnKind::Date, ColumnKind::Text, ColumnKind::Number, ColumnKind::Number, ColumnKind::Number]
    );
    assert_eq!((shown.row_count, shown.likely_groups), (7, vec![1]));
    assert_eq!(shown.rows[2], ["2020-03-03", "well", "987.125", "oops", "2"]);
}

#[test]
fn a_load_reports_progress_and_can_be_cancelled() {
    let files = Files::new().with("data.csv", CLEAN);
    let (spec, progress) = (DataSpec::files([files.path("data.csv")]), LoadProgress::default());
    load(&spec, &progress).unwrap();
    assert_eq!(progress.fraction(), 1.0);
    progress.cancel();
    assert!(matches!(load(&spec, &progress), Err(DataError::Cancelled)));
}

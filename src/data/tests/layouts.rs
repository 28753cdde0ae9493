//! Files as instruments, databases and survey tools lay them out. Each must give what its bare numbers give.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::binary::workbook;
use super::*;

const SAMPLES: &str = "s1,s2,s3,s4,s5,s6";
const GENES: [(&str, &str); 3] =
    [("TP53", "12,40,7,33,21,9"), ("EGFR", "150,98,201,77,130,164"), ("MYC", "3,8,1,14,6,11")];

/// The three genes, with the same cells between each one's name and its counts.
fn genes(titles: &str, about: [&str; 3]) -> String {
    let rows = GENES.iter().zip(about).map(|((name, counts), about)| format!("{name},{about}{counts}\n"));
    format!("{titles},{SAMPLES}\n{}", rows.format(""))
}

fn tabbed(text: &str) -> String {
    text.replace(',', "\t")
}

fn bare_genes(labels: Option<&str>) -> Dataset {
    let text = genes("gene", [""; 3]);
    labels.map_or_else(
        || read(&text, "--transpose"),
        |labels| read(format!("{text}g,{labels}"), "--transpose --group g"),
    )
}

fn warnings(data: &Dataset) -> String {
    data.notes.iter().filter(|note| note.is_warning()).map(worded).join("\n")
}

#[test]
fn numbers_that_describe_a_gene_are_no_samples() {
    let files = [
        genes("Hugo_Symbol,Entrez_Gene_Id", ["7157,", ",", "4609,"]),
        genes(
            "symbol,chrom,position,taxon id,P.Value",
            ["17,7668402,9606,0.5,", "X,55019017,9606,0.1,", "8,127735434,9606,0.2,"],
        ),
        genes("name,mapped to", ["several,", "7,", "none known,"]),
        format!(
            "# Program:featureCounts v2.0.6; Command:\"featureCounts\" \"-a\"\n{}",
            genes(
                "Geneid,Chr,Start,End,Strand,Length",
                ["1;1,100;900,500;1200,+;+,702,", "2,40,990,-,951,", "3,10,80,+,71,"]
            )
        ),
    ];
    for text in &files {
        assert_same(&read(tabbed(text), "--transpose"), &bare_genes(None));
    }
    assert!(warnings(&read(&files[0], "")).contains("a column per sample; give --transpose"));
    assert_noted(&read(&files[0], "--transpose"), "set aside \"Entrez_Gene_Id\"");
    let unnamed = read(files[0].replace("MYC", ""), "--transpose");
    assert_eq!(unnamed.covariances.variables(), ["TP53", "EGFR", "4609"]);
    let numbered_samples = genes("gene", [""; 3]).replace("s1,s2,s3", "ID_1,Patient ID 2,case");
    assert_same(&read(numbered_samples, "--transpose"), &bare_genes(None));
}

#[test]
fn the_reads_that_went_to_no_gene_are_no_variables() {
    let text = genes("gene", [""; 3]);
    let htseq = format!("{text}__no_feature,900,800,700,650,990,720\n__alignment_not_unique,0,0,0,0,0,0\n");
    let star = text.replacen('\n', "\nN_unmapped,900,800,700,650,990,720\nN_noFeature,5,6,7,8,3,1\n", 1);
    for text in [htseq, star] {
        assert_same(&read(tabbed(&text), "--transpose"), &bare_genes(None));
    }
    let turned = "id,a,X__no_feature,ambiguous\np,1,900,4\nq,5,700,2\nr,2,950,7\n";
    assert_eq!(read(turned, "").covariances.variables(), ["a", "ambiguous"]);
}

#[test]
fn a_file_per_sample_needs_a_sample_sheet() {
    let mut files = Files::new().with("sheet.csv", "sample,arm\ns1,a\ns2,a\ns3,a\ns4,b\ns5,b\ns6,b\n");
    for (position, sample) in SAMPLES.split(',').enumerate() {
        let counts = GENES.map(|(name, counts)| (name, cells(counts)[0][position]));
        let star = counts.iter().map(|(name, count)| format!("{name}\t99\t0\t{count}\n")).join("");
        let htseq = counts.iter().map(|(name, count)| format!("{name}\t{count}\n")).join("");
        files = files
            .with(
                &format!("{sample}_ReadsPerGene.out.tab"),
                format!("N_unmapped\t5\t5\t5\nN_noFeature\t1\t9\t2\n{star}"),
            )
            .with(&format!("{sample}.txt"), format!("{htseq}__no_feature\t40\n"));
    }
    for (ending, field) in [("_ReadsPerGene.out.tab", "--field stranded_second"), (".txt", "")] {
        let names = SAMPLES.split(',').map(|sample| format!("{sample}{ending}")).join(" ");
        let data = files.load(&format!("{names} --transpose --sample-sheet sheet.csv {field}"));
        assert_same(&data, &bare_genes(Some("a,a,a,b,b,b")));
        files.assert_refused(&format!("s1{ending} --transpose"), &["one sample", "--sample-sheet"]);
    }
}

#[test]
fn gct_metadata_can_make_the_classes() {
    let table = genes("id,entrez,is_landmark", ["7157,1,", "1956,0,", "4609,1,"]);
    let table = table.replacen('\n', "\ndose,-666,-666,5,5,5,10,10,10\ncell,-666,-666,A,B,A,B,A,B\n", 1);
    let text = tabbed(&format!("#1.3\n3,6,2,2\n{table}"));
    assert_same(&read(&text, "--transpose"), &bare_genes(None));
    assert_same(&read(&text, "--transpose --group dose"), &bare_genes(Some("5,5,5,10,10,10")));
    assert!(warnings(&read(text.replace("3\t6", "4\t6"), "--transpose")).contains("cut short"));
    let older = format!("#1.2\n3,6\n{}", genes("Name,Description", ["7157,", "1956,", "4609,"]));
    assert_same(&read(tabbed(&older), "--transpose"), &bare_genes(None));
}

#[test]
fn geo_characteristics_are_found_by_name_on_any_line() {
    let about = "!Series_title,\"One, two; three\"\n\n!Sample_title,a,b,c,d,e,f\n\
        !Sample_characteristics_ch1,age: 50,age: 61,disease state: ill,age: 44,age: 70,age: 38\n\
        !Sample_characteristics_ch1,disease state: ill,disease state: well,,disease state: well,disease state: ill,disease state: well\n\
        !Sample_taxid_ch1,9606,9606,9606,9606,9606,9606\n!series_matrix_table_begin\n";
    let text = tabbed(&format!("{about}{}!series_matrix_table_end\n", genes("\"ID_REF\"", [""; 3])));
    let grouped = bare_genes(Some("ill,well,ill,well,ill,well"));
    assert_same(&read(&text, "--transpose"), &bare_genes(None));
    assert_same(&read(&text, "--transpose --group 'disease state'"), &grouped);
    assert_refused(&text, "--group 'disease state'", &["GEO series matrix", "--transpose"]);

    let without_values = tabbed(&format!("{about}ID_REF,{SAMPLES}\n!series_matrix_table_end\n"));
    let files = Files::new().with("series.txt", without_values).with("counts.csv", genes("gene", [""; 3]));
    files.assert_refused("series.txt --transpose", &["holds no values", "--sample-sheet"]);
    assert_same(
        &files.load("counts.csv --transpose --sample-sheet series.txt --group 'disease state'"),
        &grouped,
    );
}

#[test]
fn maxquant_gives_one_quantity_of_the_real_proteins() {
    let titled = |quantity: &str| SAMPLES.split(',').map(|sample| format!("{quantity} {sample}")).join(",");
    let rows = GENES.map(|(name, counts)| {
        format!(
            "{name},14;9;2;1,323.3,9e9,1,2,3,4,5,{},{counts},,10;11;12;13;14;15;16\n",
            name.len() * counts.len()
        )
    });
    let text = tabbed(&format!(
        "Protein IDs,Peptide counts (all),Score,Intensity,{},{},Reverse,Evidence IDs\n{}REV__X,1,2,3,1,2,3,4,5,6,6,5,4,3,2,1,+,17\n",
        titled("Intensity"),
        titled("LFQ intensity"),
        rows.concat()
    ));
    let data = read(&text, "--transpose");
    assert_same(&data, &bare_genes(None));
    assert_noted(&data, "--field can choose \"Intensity\"");
    assert_same(&read(text.replace(' ', "."), "--transpose"), &data);
    assert_ne!(read(&text, "--transpose --field intensity").fingerprint, data.fingerprint);
    assert_refused(&text, "--transpose --field iBAQ", &["no field \"iBAQ\"", "\"LFQ intensity\""]);
}

const PRICES: &str = "Date,AAA,BBB\n2020-01-02,10.5,20.25\n2020-01-03,11.5,19.5\n2020-01-06,10.75,21.5\n2020-01-07,12.25,20.75\n";

#[test]
fn a_price_download_gives_its_closing_prices() {
    let body = rewrite(PRICES.split_once('\n').unwrap().1, |row, cells| {
        format!("{},{},{},{},{}", cells[0], 100 + row * row, cells[1], 900 - row * row * row, cells[2])
    });
    let headers = [
        "Price,Volume,Close,Volume,Close\nTicker,AAA,AAA,BBB,BBB\nDate,,,,\n",
        ",AAA,,BBB,\n,Close,Adj Close,Close,Adj Close\nDate,,,,\n",
        "Index,AAA.Volume,AAA.Adjusted,BBB.Volume,BBB.Adjusted\n",
        "Date,Volume_AAA,Adj Close_AAA,Volume_BBB,Adj Close_BBB\n",
    ];
    for header in headers {
        let data = read(format!("{header}{body}"), "--transform log-returns");
        assert_same(&data, &read(PRICES, "--transform log-returns"));
        assert!(data.dated);
    }
    let volumes = read(format!("{}{body}", headers[0]), "--field volume");
    assert_same(&volumes, &read("AAA,BBB\n100,900\n101,899\n104,892\n109,873\n", ""));
    assert!(warnings(&read(PRICES, "--field close")).contains("no effect"));
}

#[test]
fn codes_under_the_header_are_no_sample() {
    for codes in ["\nTransform:,5,2\n", "\nfactors,1,0\ntransform,5,2\n"] {
        let data = read(PRICES.replacen('\n', codes, 1), "");
        assert_same(&data, &read(PRICES, ""));
        assert!(data.dated);
    }
}

#[test]
fn a_survey_tools_headers_and_records_are_set_aside() {
    let answers = "Q1,Q2\n1,4\n3,5\n2,2\n5,3\n";
    let export = |headers: &str| {
        let rows = rewrite(answers.split_once('\n').unwrap().1, |row, cells| {
            format!(
                "2024-03-0{} 10:00:00,100,{},R_{row},{}.5,{}",
                row + 1,
                60 + row * row,
                row * 3,
                cells.join(",")
            )
        });
        format!("{headers}{rows}")
    };
    let names = "StartDate,Progress,Duration (in seconds),ResponseId,Q9_Page Submit,Q1,Q2\n";
    let questions =
        "Start Date,Progress,Duration (in seconds),Response ID,Timing - Page Submit,Status,How often?\n";
    let ids = format!("{}\n", ["\"{\"\"ImportId\"\":\"\"x\"\"}\""; 7].join(","));
    let old =
        "V1,V2,V3,V4,Q9_3,Q1,Q2\nStartDate,Finished,Status,ResponseID,Timing-Page Submit,Why?,How often?\n";
    for headers in [&format!("{names}{questions}{ids}"), &format!("{names}{questions}"), names, old] {
        assert_same(&read(export(headers), ""), &read(answers, ""));
    }
    let signed = export(&format!("{names}{questions}")) + "Exported on Monday\n";
    assert_same(&read(signed, ""), &read(answers, ""));
    let named = read(export(names), "--columns 'Q1,Duration (in seconds)'");
    assert_eq!(named.covariances.variables(), ["Q1", "Duration (in seconds)"]);
}

#[test]
fn tables_under_each_other_are_never_joined() {
    let first = ",a,b\n200111,1.5,2\n200112,-99.99,7\n200201,0.5,3\n200202,4,-1\n";
    let second = ",a,b\n200111,2.5,1\n200112,3,9\n200201,0.25,4\n";
    let text = format!(
        "Made from the 202401 database, by us.\nMissing data are indicated by -99.99 or -999.\n\n  Value Weighted\n{first}\n\n  \
         Equal Weighted\n{second}\n Annual, in per cent\n,a,b,c\n2001,1,2,3\n2002,4,6,5\n\nCopyright 2024 Us\n"
    );
    let expected = read(first.replace("-99.99", ""), "");
    for bytes in [text.clone().into_bytes(), workbook(&[("S", &text)])] {
        let data = read(&bytes, "");
        assert_same(&data, &expected);
        assert!(
            warnings(&data).contains("holds 3 tables")
                && warnings(&data).contains("--table 2 does \"Equal Weighted\"")
        );
        for choice in ["2", "equal"] {
            assert_same(&read(&bytes, &format!("--table {choice}")), &read(second, ""));
        }
    }
    assert_eq!(read(&text, "--table 1:2").covariances.classes(), ["Value Weighted", "Equal Weighted"]);
    assert_eq!(read(&text, "--table 3").covariances.variables(), ["a", "b", "c"]);
    assert_refused(&text, "--table weighted", &["no table \"weighted\"", "\"Equal Weighted\""]);

    assert_same(&read(format!("{second}\n{first}"), ""), &read(second, ""));
    let later_months = second.replace("\n2001", "\n2005").replace("\n2002", "\n2006");
    assert_eq!(read(format!("{second}\n{later_months}"), "").covariances.samples(), [6]);
    assert_same(&read(format!("Setting,Value\nRuns,12\nGain,3\n\n{CLEAN}"), "--group group"), &clean());
}

#[test]
fn months_without_a_title_date_the_rows() {
    let rows = (0..24)
        .map(|row| format!("{},{},{}\n", 200101 + row / 12 * 100 + row % 12, row * 7 % 5, row * 3 % 11));
    assert_eq!(
        read(format!(",a,b\n{}", rows.format("")), "--period year").covariances.classes(),
        ["2001", "2002"]
    );
}

fn lengthened(text: &str, line: impl Fn(usize, &str, &str, &str) -> String) -> String {
    let rows = cells(text);
    let cells = (1..rows[0].len()).cartesian_product(1..rows.len());
    cells.map(|(column, row)| line(row, rows[row][0], rows[0][column], rows[row][column]) + "\n").collect()
}

#[test]
fn a_first_sample_of_distinct_counts_is_not_taken_for_the_variables_codes() {
    let expected = read("a,b,c\n13,3,9\n3,1,8\n8,29,26\n6,2,2\n", "");
    let names_last = "S1,S2,S3,S4,taxon\n13,3,8,6,a\n3,1,29,2,b\n9,8,26,2,c\n";
    assert_same(&read(names_last, "--transpose"), &expected);
    let coded = read("code,S1,S2,S3\n13,3,8,6\n3,1,29,2\n9,8,26,2\n", "--transpose");
    assert_eq!(coded.covariances.variables(), ["13", "3", "9"]);
}

#[test]
fn a_class_is_one_class_however_its_accent_is_stored() {
    let table = "g,a,b\n\u{e9},1,2\ne\u{301},2,5\n\u{e9},4,3\nx,1,1\nx,3,2\nx,4,7\n";
    assert_same(&read(table, "--group g"), &read(table.replace("e\u{301}", "\u{e9}"), "--group g"));
}

#[test]
fn a_long_table_is_refused_with_the_pivot_that_reads_it() {
    let long = format!(
        "date,symbol,close\n{}",
        lengthened(PRICES, |_, date, name, value| format!("{date},{name},{value}"))
    );
    assert_refused(&long, "", &["only one variable", "--pivot symbol,close"]);
    let data = read(&long, "--pivot symbol,close");
    assert_same(&data, &read(PRICES, ""));
    assert!(data.dated);
    let two_spellings = long.replacen("BBB", "\u{e9}", 2).replace("BBB", "e\u{301}");
    assert_same(&read(two_spellings, "--pivot 2,3"), &read(PRICES.replace("BBB", "\u{e9}"), ""));
    assert_same(
        &read(long.replace("2020-01-03,BBB,19.5\n", ""), "--pivot 2,3"),
        &read(PRICES.replace("19.5", ""), ""),
    );
    assert_refused(long.replace("19.5", "x"), "--pivot 2,3", &["line 7", "not a number"]);
    assert_refused(format!("{long}2020-01-03,AAA,1\n"), "--pivot 2,3", &["line 10", "on line 3 too"]);
    assert_refused(CLEAN, "--group group --columns beta", &["only one variable", "--pivot"]);

    let wider = rewrite(&long, |row, cells| {
        format!("{},{}", cells.join(","), if row == 0 { "volume".into() } else { (row * row).to_string() })
    });
    assert!(warnings(&read(&wider, "")).contains("--pivot symbol,close"));
    assert_same(&read(&wider, "--pivot symbol,close"), &data);
}

#[test]
fn a_sample_of_a_long_table_may_take_several_columns_to_tell() {
    let lines = lengthened(CLEAN, |row, group, name, value| {
        format!("{},{},{group},{},{name},{},{value}", row / 2, row % 2, 30 + row / 2, name.len())
    });
    let data = read(
        format!("subject,visit,group,age,item,letters,score\n{lines}"),
        "--pivot item,score --group group",
    );
    assert_same(&data, &clean());
    assert_noted(&data, "\"letters\" (not the same throughout a sample)");
}

#[test]
fn rows_and_columns_unlike_the_rest_are_questioned_and_clean_ones_are_not() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    let mut table = |rows: usize, columns: usize| {
        let header = (0..columns).map(|column| format!("c{column}x")).join(",");
        let mut row = |row| {
            format!(
                "r{row}x,{}\n",
                (0..columns).map(|_| format!("{:.2}", random.random_range(1.0..9.0))).join(",")
            )
        };
        format!("name,{header}\n{}", (0..rows).map(&mut row).join(""))
    };
    let questions = |text: &str, flags: &str| warnings(&read(text, flags)).contains("is unlike the other");
    for flags in ["", "--transpose"] {
        assert!((0..20).all(|_| !questions(&table(24, 12), flags)));
    }
    let text = table(24, 12);
    let coded = text.replacen('\n', "\nkind,5,2,5,1,6,2,5,5,1,2,4,7\n", 1);
    assert!(warnings(&read(&coded, "")).contains("line 2 is unlike the others"));
    assert!(warnings(&read(&coded, "--transpose")).contains("--exclude \"kind\""));
    let described = rewrite(&text, |row, cells| {
        format!(
            "{},{}",
            cells.join(","),
            if row == 0 { "locus".into() } else { (900 + row * 37 % 101).to_string() }
        )
    });
    for flags in ["", "--transpose"] {
        assert!(warnings(&read(&described, flags)).contains("--exclude \"locus\""), "{flags}");
        assert!(!questions(&described, &format!("{flags} --exclude locus")));
    }
}

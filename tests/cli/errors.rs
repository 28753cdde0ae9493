//! Bad input exits with 1 and bad usage with 2, each with its cause and with nothing lost.

use std::fs::{self, File};
use std::os::unix::fs::symlink;

use crate::support::{Desk, FIT, Printed};

#[test]
fn bad_flag_values_are_usage_errors() {
    let desk = Desk::new();
    for (flags, cause) in [
        ("--mu1 -1", "zero or more"),
        ("--mu1 -1e-4", "zero or more"),
        ("--mu2 NaN", "finite"),
        ("--mu2 inf", "finite"),
        ("--tol 0", "above 0"),
        ("--time-limit -1", "positive number of seconds"),
        ("--time-limit 1e300", "positive number of seconds"),
        ("--max-iter 0", "1 or more"),
        ("--threads 0", "1 or more"),
        ("--weights 1,-1,1", "positive"),
        ("--penalty fused", "--fuse-diagonal --ddof 0"),
        ("--lambda1 0.1", "are --mu1"),
        ("--solver newton", "ssnpal"),
        ("--solver accel --paper", "paper"),
        ("--format npz", "--out"),
        ("--encoding morse", "windows-1250"),
        ("--transform log-returns,log-entropy", "one of them"),
        ("--annotate-column kind", "needs --annotate"),
        ("--min-documents 5", "log-entropy"),
    ] {
        let printed = desk.run(&format!("fit data.csv --group group {flags}"), 2);
        printed.mentions(&[cause]);
        assert_eq!(printed.out, "");
    }
    desk.run("fit", 2).mentions(&["--demo"]);
    desk.run("data.csv", 2).mentions(&["cmggm fit FILE"]);
}

#[test]
fn files_of_an_earlier_export_are_named_and_kept() {
    let desk = Desk::new();
    assert!(!desk.fit("--out out --format npz,dense").err.contains("earlier export"));
    desk.write("out/notes.txt", "mine");
    let printed = desk.fit("--out out");
    printed.mentions(&["earlier export: precision-1-", "precision.npz"]);
    assert!(!printed.err.contains("notes.txt") && desk.path("out/precision.npz").exists());
}

#[test]
fn bad_data_is_named_and_writes_nothing() {
    let desk = Desk::new();
    for (table, flags, parts) in [
        ("g,a,b\nx,1,2\nx,2,oops\nx,3,1\nx,5,7\n", "", &["oops", "bad.csv"][..]),
        ("g,a,level\nx,1,2\nx,2,1\nflat,3,4\nflat,1,4\n", "", &["level", "flat"]),
        ("g,a,b\nx,1,2\nx,2,1\nx,0,0\nlonely,3,4\n", "", &["lonely"]),
        ("g,a,b,c\nx,1,2,4\nx,2,1,3\n", "--mu1 0 --mu2 0", &["mu1"]),
        ("g,a,b\nx,1,2\nx,2,1\nx,0,0\n", "--weights 1,2", &["weight"]),
    ] {
        desk.write("bad.csv", table);
        let printed = desk.run(&format!("fit bad.csv --group g {flags} --out out --json"), 1);
        printed.mentions(parts);
        assert!(printed.out.is_empty() && !desk.path("out").exists());
    }
    desk.run("fit absent.csv", 1).mentions(&["absent.csv"]);
}

#[test]
fn an_input_is_never_replaced() {
    let desk = Desk::new();
    let data = desk.read("data.csv");
    desk.write("edges.csv", &data);
    fs::create_dir(desk.path("linked")).unwrap();
    symlink("../edges.csv", desk.path("linked/precision.csv")).unwrap();
    for flags in ["--out .", "--out new/..", "--out linked", "--session edges.csv"] {
        desk.run(&format!("fit edges.csv --group group {flags}"), 1).mentions(&["is an input"]);
    }
    let redirected = desk
        .command("fit - --group group --out .")
        .stdin(File::open(desk.path("edges.csv")).unwrap())
        .output();
    Printed::checked(redirected.unwrap(), 1).mentions(&["is an input"]);
    assert_eq!(desk.read("edges.csv"), data);
    assert!(!desk.path("precision.csv").exists());
}

#[test]
fn an_output_folder_that_is_a_file_is_refused() {
    Desk::new().run(&format!("{FIT} --out data.csv"), 1).mentions(&["data.csv", "folder"]);
}

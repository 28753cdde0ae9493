//! The Data screen, from the picker to a solved session.

use std::fs;
use std::path::Path;

use itertools::Itertools;
use strum::VariantArray;

use super::{CONVERGED, Harness, current, sectors, tiny, write_table};
use crate::advice::{Remedy, Setting, Wording};
use crate::data::{Period, Transform};
use crate::session::Session;
use crate::tui::app::Exit;
use crate::tui::screen_id::ScreenId;
use crate::tui::wording::AsKeys;

fn session(harness: &Harness) -> &Session {
    harness.workspace().session().unwrap()
}

fn pick(harness: &mut Harness, key: &str, path: &Path) {
    harness.press(&format!("{key}{}<Enter>", path.display()));
}

/// A workbench with a table of these three variables picked, but not yet analysed.
fn with_table(names: [&str; 3]) -> Harness {
    let mut harness = tiny(80, 24);
    let path = harness.path("study.csv");
    write_table(&path, names, 0.0);
    pick(&mut harness, "o", &path);
    harness
}

#[test]
fn looks() {
    sectors(80, 24).press("1jj").snapshot("data");
}

#[test]
fn a_picked_file_and_one_more_key_give_the_edges() {
    let mut harness = with_table(["height", "weight", "noise"]);
    harness.assert_shows("3 variables in 2 classes");
    harness.assert_shows("◆ classes");
    assert_eq!(session(&harness).classes.len(), 5, "the open session is untouched so far");

    harness.press("<Enter>");
    assert_eq!(session(&harness).classes, ["x", "y"]);
    assert_eq!((harness.app().visible, current(&harness).state()), (ScreenId::Graphs, CONVERGED));
    harness.assert_shows("height weight");
}

#[test]
fn keys_choose_the_variables_the_transform_and_the_classes() {
    let mut harness = with_table(["a", "b", "c"]);
    harness.press("G t").assert_shows("2 variables in 2 classes");
    harness.assert_shows("✗ left out");
    harness.press("gc").assert_shows("There is one class");
    harness.press("c<Enter>");
    let Session { variables, spec, .. } = session(&harness);
    assert_eq!(
        (variables.join(","), &spec.transforms[..]),
        ("a,b".to_owned(), &[Transform::Standardize][..])
    );
}

#[test]
fn undoing_a_change_or_escaping_it_returns_to_the_open_session() {
    let mut harness = tiny(80, 24);
    harness.press("1p").assert_shows("in 20 classes. Enter finds the edges, in a new session.");
    harness.press("<Esc>").assert_shows("in 5 classes. Enter finds the edges.");
    harness.press("j ").assert_shows("7 variables");
    harness.press(" ").assert_shows("8 variables in 5 classes. Enter finds the edges.");
    assert_eq!(session(&harness).spec.period, Some(Period::Year));
}

#[test]
fn an_error_shows_in_place_and_the_form_puts_it_right() {
    let mut harness = tiny(80, 24);
    let path = harness.path("flat.csv");
    fs::write(&path, "a,b,flat\n1.5,2.1,7\n2.5,1.3,7\n4.5,5.2,7\n3.5,3.9,7\n").unwrap();
    pick(&mut harness, "o", &path);
    harness.assert_shows("Cannot be read this way");
    harness.assert_shows("\"flat\"");
    harness.press("m<Up>--no-such-flag<Enter>").assert_shows("unexpected argument '--no-such-flag'");
    harness.press("<C-u>--drop constant<Enter>").assert_shows("2 variables in 1 class");
}

#[test]
fn submitting_the_options_unchanged_keeps_the_spec() {
    let mut harness = sectors(80, 24);
    harness.press("1m<Enter>");
    let screen = &harness.app().screens.data;
    assert!(screen.dialog.is_none());
    assert_eq!(screen.draft.as_ref().unwrap().spec, session(&harness).spec);
}

#[test]
fn marked_files_become_classes_and_a_picked_table_labels_the_variables() {
    let mut harness = tiny(80, 24);
    fs::create_dir(harness.path("in")).unwrap();
    for (name, shift) in [("in/before.csv", 0.0), ("in/later.csv", 1.0)] {
        write_table(&harness.path(name), ["a", "b", "c"], shift);
    }
    let (folder, labels) = (harness.path("in"), harness.path("labels.csv"));
    fs::write(&labels, "name,pathway\na,first\nb,first\nc,second\n").unwrap();
    harness.press(&format!("o{}/<Tab><Tab><Enter>", folder.display()));
    pick(&mut harness, "a", &labels);
    harness.press("<Enter>");
    assert_eq!(session(&harness).classes, ["before", "later"]);
    assert_eq!(session(&harness).annotation.as_ref().unwrap().labels, ["first", "second"]);
}

#[test]
fn a_stopped_load_is_never_adopted() {
    let mut harness = tiny(80, 24);
    harness.press("1");
    harness.rush("d");
    harness.assert_shows("Esc stops.");
    harness.press("<Esc>").assert_shows("Reading was stopped.");
    assert_eq!(session(&harness).variables.len(), 8);
}

#[test]
fn a_file_stopped_before_its_preview_still_gets_its_class_column() {
    let mut harness = tiny(80, 24);
    let path = harness.path("study.csv");
    write_table(&path, ["a", "b", "c"], 0.0);
    harness.press(&format!("o{}", path.display()));
    harness.rush("<Enter>");
    harness.press("<Esc>").assert_shows("Reading was stopped.");
    harness.press("<Enter>").assert_shows("3 variables in 2 classes");
}

#[test]
fn a_saved_session_is_among_the_recent_ones() {
    let mut harness = tiny(80, 24);
    let path = harness.path("kept.ron");
    pick(&mut harness, "S", &path);
    harness.press("1d");
    assert_eq!(session(&harness).variables.len(), 100);
    harness.press("1r").assert_shows("kept.ron");
    harness.click_on("kept.ron");
    assert_eq!(session(&harness).variables.len(), 8);
}

#[test]
fn the_simulation_form_points_at_the_field_that_is_wrong() {
    let mut harness = tiny(80, 24);
    harness.press("1s<Down>6<Down><Down>7<Enter>").assert_shows("▸ Blocks");
    harness.press("<C-u>2<Enter>");
    assert_eq!(session(&harness).truth.as_ref().unwrap().variables(), 6);
}

#[test]
fn wide_names_line_up_and_control_characters_are_spelled_out() {
    let mut harness = with_table(["東京", "a\u{7}b", "plain"]);
    harness.assert_shows("東京    ✓ variable");
    harness.assert_shows("a\\u{7}b ✓ variable");
    for keys in ["<Enter>", "v", "v", "4"] {
        assert!(!harness.press(keys).text().contains('\u{7}'));
    }
}

#[test]
fn data_that_cannot_be_read_at_the_start_leaves_every_way_to_begin() {
    let mut harness = Harness::with_arguments(&["--demo", "--group", "nothing"], 80, 24);
    harness.assert_shows("Cannot be read this way");
    harness.press("<Esc>").snapshot("welcome");
    harness.click_on("Try the demo");
    assert_eq!(session(&harness).variables.len(), 100);
}

#[test]
fn a_file_named_without_its_classes_waits_with_a_guess_and_offers_the_other_candidates() {
    let mut harness = tiny(80, 24);
    let path = harness.path("study.csv");
    write_table(&path, ["a", "b", "c"], 0.0);
    let table = fs::read_to_string(&path).unwrap();
    let sites = ["site"].into_iter().chain(["north", "south", "west"].into_iter().cycle());
    fs::write(&path, table.lines().zip(sites).map(|(line, site)| format!("{line},{site}\n")).join(""))
        .unwrap();

    harness.relaunch(Exit::Chosen, &[path.to_str().unwrap()]).assert_shows("press c on site.");
    assert!(harness.workspace().session().is_none());
    harness.press("Gc<Enter>");
    assert_eq!(session(&harness).classes.iter().sorted().collect_vec(), ["north", "south", "west"]);
    assert_eq!((harness.app().visible, current(&harness).state()), (ScreenId::Graphs, CONVERGED));
}

#[test]
fn variables_in_different_units_draw_a_warning_until_they_are_standardized() {
    let mut harness = tiny(220, 24);
    let path = harness.path("units.csv");
    fs::write(&path, "metres,grams\n1.5,1000.5\n2.5,3000.5\n3.5,2000.5\n").unwrap();
    pick(&mut harness, "o", &path);
    harness.assert_shows(r#""grams" spreads 1000 times as widely as "metres""#);
    harness.relaunch(Exit::Chosen, &[path.to_str().unwrap()]).assert_shows("On the Data screen (1)");
    harness.press("1").assert_shows("Press t to standardize.");
    assert!(!harness.press("t").text().contains("spreads"));
    assert_eq!(Harness::with_arguments(&[], 80, 24).app().notice, None, "the demo shares a unit");
}

#[test]
fn a_remedy_names_the_field_and_the_key_that_the_screen_has() {
    let mut harness = tiny(200, 40);
    for setting in Setting::VARIANTS {
        let words = AsKeys.remedy(&Remedy { setting: *setting, value: None });
        let Some((field, key)) = words.trim_matches(['“', ')']).split_once("” (") else {
            assert!(words.starts_with("cmggm's --"), "{words}");
            continue;
        };
        let keys = match key {
            "d" | "S" => continue,
            "n on Sweep" => "6n",
            "T on Graphs" => "2 5T",
            "m" => "1m",
            "e" => "e",
            _ => "1",
        };
        harness.press(keys).assert_shows(field.split(':').next().unwrap());
        harness.press("<Esc>");
    }
}

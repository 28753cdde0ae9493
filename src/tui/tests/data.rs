//! The Data screen, from the picker to a solved session.

use std::fs;
use std::path::Path;

use crossterm::event::Event;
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

/// Presses Enter and waits for the new session, but not for the tests that then begin.
fn apply(harness: &mut Harness) {
    let before = session(harness).spec.clone();
    harness.rush("<Enter>");
    while session(harness).spec == before {
        harness.take_report();
    }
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
fn the_form_prepares_the_data() {
    let mut harness = tiny(200, 60);
    harness.press("1m<C-u>2:12<Down><Down><Down>50%<Down><C-u>logs<Enter>").assert_shows("expected one of");
    harness.press("<C-u>nonparanormal<Down><Right><Down>12<Enter>").assert_shows("kept 10 of 10 variables");
    apply(&mut harness);
    let words = session(&harness).spec.to_arguments().join(" ");
    let expected = "log-returns,clip,nonparanormal --correlation spearman --adjust 12 --columns 2:12 --min-prevalence 0.5";
    assert!(words.ends_with(expected), "{words}");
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
    harness.press("1O").assert_shows("kept.ron");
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
fn a_file_named_without_its_classes_asks_when_several_columns_fit() {
    let mut harness = tiny(80, 24);
    let path = harness.path("study.csv");
    write_table(&path, ["a", "b", "c"], 0.0);
    let table = fs::read_to_string(&path).unwrap();
    let sites = ["site"].into_iter().chain(["north", "south", "west"].into_iter().cycle());
    fs::write(&path, table.lines().zip(sites).map(|(line, site)| format!("{line},{site}\n")).join(""))
        .unwrap();

    harness.relaunch(Exit::Chosen, &[path.to_str().unwrap()]).assert_shows("Which column holds the classes");
    harness.press("<Enter>").assert_shows("press c on site.");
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
    harness.press("2 ");
    for setting in Setting::VARIANTS {
        let words = AsKeys.remedy(&Remedy { setting: *setting, value: None });
        let Some((field, key)) = words.trim_matches(['“', ')']).split_once("” (") else {
            assert!(words.starts_with("cmggm's --"), "{words}");
            continue;
        };
        let keys = match key {
            "d" | "S" => continue,
            "Ctrl-N on Sweep" | "E on Sweep" => "6<C-n>",
            "T on Graphs" => "5T",
            "I on Graphs" => "5I",
            "i on Graphs" => "5?",
            "m" => "1m",
            "e" | "f" => key,
            _ => "1",
        };
        harness.press(keys).assert_shows(field.split(':').next().unwrap());
        harness.press("<Esc>");
    }
}

/// The workbench, started on five-point answers with these columns in their midst.
fn with_survey(others: &[(&str, [&str; 2])]) -> Harness {
    let mut harness = tiny(80, 24);
    let line = |row: usize| {
        let answer = |item: usize| (1 + (row * row * item + row / item) % 5).to_string();
        let labels = others.iter().map(|(_, labels)| labels[row % 2].to_owned());
        [answer(2), answer(3)].into_iter().chain(labels).chain([answer(7)]).join(",")
    };
    let header = ["q1", "q2"].into_iter().chain(others.iter().map(|other| other.0)).chain(["q3"]).join(",");
    let path = harness.path("survey.csv");
    fs::write(&path, format!("{header}\n{}\n", (0..100).map(line).join("\n"))).unwrap();
    harness.relaunch(Exit::Chosen, &[path.to_str().unwrap()]);
    harness
}

#[test]
fn a_question_of_a_survey_is_never_taken_for_its_classes() {
    let group = |harness: &Harness| harness.app().screens.data.draft.as_ref().unwrap().spec.group.clone();
    let (gender, country, arm) = (("gender", ["1", "2"]), ("country", ["NL", "DE"]), ("arm", ["a", "b"]));
    assert_eq!(group(&with_survey(&[country])).unwrap(), "country");
    assert_eq!(group(&with_survey(&[country, gender])).unwrap(), "gender");

    let mut harness = with_survey(&[]);
    harness.assert_shows("▸ none");
    assert_eq!(group(harness.press("<Enter>")), None);

    let mut harness = with_survey(&[gender, arm]);
    assert_eq!(group(&harness), None);
    harness.assert_shows("▸ arm");
    assert_eq!(session(harness.press("j<Enter><Enter>")).classes, ["1", "2"]);
}

#[test]
fn leaving_the_picker_goes_back_to_the_screen_that_opened_it() {
    let mut harness = tiny(80, 24);
    for (keys, screen) in
        [("4o<Esc>", ScreenId::Blocks), ("1o<Esc>", ScreenId::Data), ("7o<Esc>", ScreenId::Runs)]
    {
        assert_eq!(harness.press(keys).app().visible, screen);
    }
}

#[test]
fn options_that_are_not_applied_show_on_every_screen_until_they_are_applied_or_dropped() {
    let mut harness = tiny(80, 24);
    let assert_notice = |harness: &mut Harness, unapplied: bool| {
        for screen in ["1", "2", "3", "4", "5", "6", "7"] {
            harness.rush(screen);
            assert_eq!(harness.text().contains("not applied"), unapplied, "{screen}");
        }
    };
    for (keys, unapplied) in [("", false), ("1p", true), ("1<Esc>", false), ("1p", true)] {
        assert_notice(harness.press(keys), unapplied);
    }
    apply(harness.press("1"));
    assert_notice(&mut harness, false);
}

#[test]
fn a_pasted_or_dropped_path_opens_however_the_terminal_spells_it() {
    let mut harness = tiny(80, 24);
    let path = harness.path("my é.csv");
    write_table(&path, ["a", "b", "c"], 0.0);
    let plain = path.to_str().unwrap();
    let address = format!("file://{}", plain.replace(' ', "%20").replace('é', "%C3%A9"));
    for (keys, text) in [
        ("5", format!("{plain}\n")),
        ("2", plain.replace(' ', "\\ ")),
        ("o", format!("'{plain}' ")),
        ("7", address),
    ] {
        harness.press(keys).send(Event::Paste(text)).assert_shows("3 variables in 2 classes");
        harness.press("<Esc>").assert_shows("8 variables");
    }
    harness.send(Event::Paste("/no/such.csv".into())).assert_shows("There is no file “/no/such.csv”");
    harness.send(Event::Paste(harness.path("").display().to_string())).assert_shows("my é.csv");
}

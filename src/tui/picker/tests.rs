use std::fs;
use std::path::Path;

use crossterm::event::KeyCode;
use ratatui::layout::Rect;
use tempfile::TempDir;

use super::state::Contents;
use super::*;

const AREA: Rect = Rect::new(0, 0, 80, 21);

fn folder_with(names: &[&str]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for name in names {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, "a,b\n").unwrap();
    }
    folder
}

fn picker_in(folder: &Path) -> Picker {
    let mut picker = Picker::new("", folder.to_owned(), true);
    picker.listed(list(folder), AREA);
    picker
}

fn press(picker: &mut Picker, code: KeyCode) -> Option<Outcome> {
    match picker.key(code.into(), AREA) {
        Some(Outcome::List(folder)) => picker.listed(list(&folder), AREA),
        other => other,
    }
}

fn type_text(picker: &mut Picker, text: &str) {
    text.chars().for_each(|letter| _ = press(picker, KeyCode::Char(letter)));
}

fn shown(picker: &Picker) -> Vec<&str> {
    (0..picker.shown.len()).map(|row| picker.entry(row).name.as_str()).collect()
}

#[test]
fn likely_files_come_first_and_the_rest_show_when_named() {
    let folder = folder_with(&["b.CSV", "a.xlsx", "work.ron", "inner/x.csv", "cab.out", ".hidden.csv"]);
    let mut picker = picker_in(folder.path());
    assert_eq!(shown(&picker), ["a.xlsx", "b.CSV", "work.ron", "inner"]);
    type_text(&mut picker, "c");
    assert_eq!(shown(&picker), ["cab.out", "b.CSV"]);
    press(&mut picker, KeyCode::Backspace);
    type_text(&mut picker, ".h");
    assert_eq!(shown(&picker), [".hidden.csv"]);
}

#[test]
fn a_whole_path_typed_before_any_listing_arrives_opens_exactly_that_file() {
    let folder = folder_with(&["inner/Data.csv", "inner/data.csv", "inner/data.csv.gz"]);
    let file = folder.path().join("inner/data.csv");
    let mut picker = Picker::new("", "/elsewhere".into(), true);
    file.to_str().unwrap().chars().for_each(|letter| _ = picker.key(KeyCode::Char(letter).into(), AREA));
    assert_eq!(picker.key(KeyCode::Enter.into(), AREA), None);
    assert_eq!(picker.listed(list(folder.path()), AREA), None, "an outdated listing is ignored");
    assert_eq!(picker.listed(list(file.parent().unwrap()), AREA), Some(Outcome::Chosen(vec![file])));
}

#[test]
fn marks_last_across_folders_and_going_up_returns_to_the_folder_left() {
    let folder = folder_with(&["one.csv", "inner/two.csv", "other/three.csv"]);
    let mut picker = picker_in(folder.path());
    press(&mut picker, KeyCode::Tab);
    type_text(&mut picker, "other/");
    press(&mut picker, KeyCode::Left);
    assert_eq!(picker.selected().unwrap().name, "other");
    type_text(&mut picker, "inner/");
    press(&mut picker, KeyCode::Tab);
    let both = ["one.csv", "inner/two.csv"].map(|name| folder.path().join(name));
    assert_eq!(press(&mut picker, KeyCode::Enter), Some(Outcome::Chosen(both.into())));
}

#[test]
fn a_folder_that_is_not_there_can_be_left_again() {
    let folder = folder_with(&["one.csv"]);
    let mut picker = picker_in(folder.path());
    type_text(&mut picker, "nowhere/");
    assert!(matches!(picker.contents, Contents::Unreadable(_)));
    assert_eq!(press(&mut picker, KeyCode::Enter), None);
    press(&mut picker, KeyCode::Backspace);
    assert_eq!(shown(&picker), ["one.csv"]);
}

#[test]
fn tab_completes_as_far_as_the_names_agree_and_then_marks() {
    let folder = folder_with(&["inner/survey-1.csv", "inner/survey-2.csv"]);
    let mut picker = picker_in(folder.path());
    for start in ["in", "s"] {
        type_text(&mut picker, start);
        press(&mut picker, KeyCode::Tab);
    }
    assert_eq!(picker.filter, "survey-");
    type_text(&mut picker, "2");
    press(&mut picker, KeyCode::Tab);
    assert_eq!((picker.filter.as_str(), &picker.marked), ("survey-2.csv", &Some(vec![])));
    press(&mut picker, KeyCode::Tab);
    assert_eq!(picker.marked, Some(vec![folder.path().join("inner/survey-2.csv")]));
}

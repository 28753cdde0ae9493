//! Seeded runs of random keys, mouse events and resizes, with jobs finishing whenever they do.

use crossterm::event::{Event, KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use super::{Harness, TINY};
use crate::tui::app::dialog::Dialog;
use crate::tui::app::key_table::sections;
use crate::tui::keys::Key;
use crate::tui::screen_id::ScreenId;

const EVENTS: usize = 1200;

fn random_event(harness: &Harness, random: &mut ChaCha8Rng) -> Event {
    let app = harness.app();
    let key = |key: Key| Event::Key(key.into());
    match random.random_range(0..100) {
        0..3 => Event::Resize(random.random_range(0..70), random.random_range(0..20)),
        3..12 => Event::Resize(random.random_range(60..150), random.random_range(16..46)),
        12..26 => {
            let left = MouseButton::Left;
            let kinds = [
                MouseEventKind::Down(left),
                MouseEventKind::Drag(left),
                MouseEventKind::ScrollUp,
                MouseEventKind::ScrollDown,
            ];
            let (column, row) = (random.random_range(0..130), random.random_range(0..40));
            Event::Mouse(MouseEvent {
                kind: *kinds.choose(random).unwrap(),
                column,
                row,
                modifiers: KeyModifiers::NONE,
            })
        }
        26..34 => key(Key::Code(KeyCode::Esc)),
        34..38 => key(Key::Char(*['y', '0', '.', '-', 'é', '東'].choose(random).unwrap())),
        roll => {
            let wanted = (roll >= 55).then_some(app.visible);
            let section =
                sections(&app.screens).into_iter().find(|section| section.screen == wanted).unwrap();
            key(*section.rows.choose(random).unwrap().keys.choose(random).unwrap())
        }
    }
}

/// Forms that name a file would write into the working folder, and the picker would read it.
fn would_touch_files(harness: &Harness, event: &Event) -> bool {
    let app = harness.app();
    let names_a_file = match app.dialogs.last() {
        Some(dialog) => matches!(dialog, Dialog::SaveAs { .. } | Dialog::Export { .. }),
        None => app.visible == ScreenId::Data && app.takes_text(),
    };
    names_a_file
        && matches!(event, Event::Mouse(_)) | matches!(event, Event::Key(key) if key.code == KeyCode::Enter)
}

fn wander(seed: u64, flags: &[&str]) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut harness = Harness::with_arguments(&[&TINY[..], &["--max-iter", "25"], flags].concat(), 80, 24);
    for step in 0..EVENTS {
        if step % 40 == 0 {
            let screen = ScreenId::ALL[step / 40 % ScreenId::ALL.len()];
            harness.headless.runtime.app.visible = screen;
        }
        let event = random_event(&harness, &mut random);
        if !would_touch_files(&harness, &event) {
            harness.headless.send(event);
        }
        while let Ok(report) = harness.headless.runtime.reports.try_recv() {
            harness.headless.runtime.handle(report);
        }
        if step % 25 == 0 {
            let _ = harness
                .headless
                .runtime
                .reports
                .recv_timeout(std::time::Duration::from_millis(20))
                .map(|report| harness.headless.runtime.handle(report));
        }
        let buffer = harness.headless.draw();
        assert!(
            buffer.content.iter().all(|cell| !cell.symbol().contains(char::is_control)),
            "seed {seed}, event {step}"
        );
    }
}

/// `RANDOM_RUNS=100` tries more seeds.
#[test]
fn random_input_never_panics() {
    let runs = std::env::var("RANDOM_RUNS").map_or(2, |count| count.parse().unwrap());
    for seed in 0..runs {
        wander(seed, if seed % 2 == 0 { &[] } else { &["--ascii", "--theme", "mono"] });
    }
}

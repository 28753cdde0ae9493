//! Takes the README's screenshot from the running program:
//!
//!     cargo test --release --test workbench -- --ignored screenshot

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use tempfile::TempDir;
use vt100::{Cell, Color, Screen};

use crate::terminal::Terminal;

const COLUMNS: u16 = 132;
const ROWS: u16 = 39;
const CELL_WIDTH: f32 = 8.0;
const CELL_HEIGHT: f32 = 17.0;
const MARGIN: f32 = 10.0;
const BACKGROUND: &str = "#15171c";
const FOREGROUND: &str = "#e4e4e4";

#[test]
#[ignore = "rewrites assets/screenshot.svg"]
fn screenshot() {
    let folder = TempDir::new().unwrap();
    let mut terminal = Terminal::start(&[], folder.path(), COLUMNS, ROWS);
    terminal.wait_for("ready").send("3").wait_for("ADMM").send(" ").wait_for("(relative)");
    terminal.send("\x13demo\r").wait_for("Saved").send("3").watch(Duration::from_secs(1));
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/screenshot.svg");
    std::fs::write(path, svg(terminal.parser.screen())).unwrap();
}

/// xterm's colour cube and grey ramp; the themes use nothing else.
fn rgb(color: Color, default: &str) -> String {
    let [red, green, blue] = match color {
        Color::Idx(index @ 232..) => [8 + 10 * (index - 232); 3],
        Color::Idx(index @ 16..) => {
            [36, 6, 1].map(|place| [0, 95, 135, 175, 215, 255][usize::from((index - 16) / place % 6)])
        }
        Color::Rgb(red, green, blue) => [red, green, blue],
        _ => return default.to_owned(),
    };
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// Ink and paper.
fn colors(cell: &Cell) -> (String, String) {
    let (ink, paper) = (rgb(cell.fgcolor(), FOREGROUND), rgb(cell.bgcolor(), BACKGROUND));
    if cell.inverse() { (paper, ink) } else { (ink, paper) }
}

/// Bars, dots and borders as rectangles (left, top, width, height) within their cell, because
/// fonts leave gaps between them.
fn shapes(symbol: char) -> Option<Vec<[f32; 4]>> {
    let (width, height) = (CELL_WIDTH, CELL_HEIGHT);
    let [left, right, up, down] =
        [[0.0, 8.0, 5.0, 1.0], [4.0, 8.0, 4.0, 1.0], [4.0, 0.0, 1.0, 9.0], [4.0, 8.0, 1.0, 9.0]];
    Some(match symbol {
        '─' => vec![[0.0, 8.0, width, 1.0]],
        '│' => vec![[4.0, 0.0, 1.0, height]],
        '┤' => vec![left, up, down],
        '╭' => vec![right, down],
        '╮' => vec![left, down],
        '╰' => vec![right, up],
        '╯' => vec![left, up],
        '▀' => vec![[0.0, 0.0, width, height / 2.0]],
        '▁'..='█' => {
            let filled = (height * (symbol as u32 - '▀' as u32) as f32 / 8.0).round();
            vec![[0.0, height - filled, width, filled]]
        }
        '\u{2800}'..='\u{28ff}' => {
            let dots =
                [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)].into_iter().enumerate();
            let raised = dots.filter(|(bit, _)| (symbol as u32 >> bit) & 1 == 1);
            raised.map(|(_, (x, y))| [1.0 + 4.0 * x as f32, 1.0 + 4.25 * y as f32, 2.0, 2.0]).collect()
        }
        _ => return None,
    })
}

/// Adjacent letters of one style. Each word has its own place, so columns line up in any font.
struct Word {
    columns: Range<u16>,
    ink: String,
    bold: bool,
    letters: String,
}

fn svg(screen: &Screen) -> String {
    let (mut papers, mut inks) = (BTreeMap::<String, String>::new(), BTreeMap::<String, String>::new());
    let mut text = String::new();
    for row in 0..ROWS {
        let y = MARGIN + f32::from(row) * CELL_HEIGHT;
        let mut words = Vec::<Word>::new();
        for column in 0..COLUMNS {
            let (cell, x) = (screen.cell(row, column).unwrap(), MARGIN + f32::from(column) * CELL_WIDTH);
            let (ink, paper) = colors(cell);
            let outline = |[left, top, width, height]: [f32; 4]| {
                format!("M{} {}h{width}v{height}h-{width}z", x + left, y + top)
            };
            if paper != BACKGROUND {
                *papers.entry(paper).or_default() += &outline([0.0, 0.0, CELL_WIDTH, CELL_HEIGHT]);
            }
            let Some(symbol) = cell.contents().chars().next().filter(|&symbol| symbol != ' ') else {
                continue;
            };
            if let Some(shapes) = shapes(symbol) {
                inks.entry(ink).or_default().extend(shapes.into_iter().map(outline));
            } else if let Some(word) = words
                .last_mut()
                .filter(|word| (word.columns.end, &word.ink, word.bold) == (column, &ink, cell.bold()))
            {
                word.columns.end += 1;
                word.letters.push(symbol);
            } else {
                words.push(Word {
                    columns: column..column + 1,
                    ink,
                    bold: cell.bold(),
                    letters: symbol.into(),
                });
            }
        }
        for Word { columns, ink, bold, letters } in words {
            let weight = if bold { r#" font-weight="bold""# } else { "" };
            let letters = quick_xml::escape::escape(letters);
            let (x, y) = (MARGIN + f32::from(columns.start) * CELL_WIDTH, y + 13.0);
            writeln!(text, r#"<text x="{x}" y="{y}" fill="{ink}"{weight}>{letters}</text>"#).unwrap();
        }
    }
    let paths: String = papers
        .iter()
        .chain(&inks)
        .map(|(fill, path)| format!("<path fill=\"{fill}\" d=\"{path}\"/>\n"))
        .collect();
    let (width, height) =
        (f32::from(COLUMNS) * CELL_WIDTH + 2.0 * MARGIN, f32::from(ROWS) * CELL_HEIGHT + 2.0 * MARGIN);
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="13.3">
<title>cmggm-tui comparing SSNPAL and ADMM on the demo</title>
<rect width="100%" height="100%" rx="8" fill="{BACKGROUND}"/>
<g shape-rendering="crispEdges">
{paths}</g>
{text}</svg>
"#
    )
}

use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::widgets::Widget;

use super::*;
use crate::fit::{BlockProgress, BlockState};
use crate::model::{Pair, Partition};
use crate::tui::theme::{Palette, Theme};

fn pattern(size: usize, edges: &[(usize, usize, f64)]) -> Pattern {
    let edges = edges.iter().map(|&(row, col, value)| (Pair::new(row, col), Dot::signed(value)));
    Pattern::new(Arc::new(Order::as_read(size)), edges)
}

fn drawn(widget: impl Widget, width: u16, height: u16) -> Buffer {
    let mut buffer = Buffer::empty(Rect::new(0, 0, width, height));
    widget.render(buffer.area, &mut buffer);
    buffer
}

fn lines(buffer: &Buffer) -> Vec<String> {
    let line = |row: Rect| row.positions().map(|cell| buffer[cell].symbol()).collect();
    buffer.area.rows().map(line).collect()
}

#[test]
fn without_colour_signs_and_strengths_are_characters() {
    let pattern = pattern(4, &[(0, 1, 0.5), (0, 2, 0.01), (1, 3, -0.3), (2, 3, -0.05)]);
    let buffer = drawn(PatternView::new(&pattern, &Theme::new(Palette::Mono, false)), 8, 4);
    assert_eq!(lines(&buffer), [r"\\##++  ", r"##\\  ==", r"++  \\--", r"  ==--\\"]);
}

#[test]
fn the_strongest_of_the_edges_in_a_cell_shows() {
    let pattern = pattern(100, &[(0, 99, 0.02), (1, 98, -0.4), (2, 97, 0.3)]);
    let buffer = drawn(PatternView::new(&pattern, &Theme::new(Palette::Mono, false)), 8, 4);
    assert_eq!(buffer[(7, 0)].symbol(), "=");
    assert_eq!(pattern.strongest_in(&(90..100), &(0..10)), Some(Spot { row: 98, col: 1 }));
}

#[test]
fn half_blocks_keep_two_signs_apart_in_one_cell() {
    let theme = Theme::new(Palette::Dark, false);
    let buffer = drawn(PatternView::new(&pattern(8, &[(0, 7, 0.5), (1, 7, -0.5)]), &theme), 8, 4);
    let cell = &buffer[(7, 0)];
    assert_eq!((cell.symbol(), cell.fg, cell.bg), ("▀", theme.signed(1.0), theme.signed(-1.0)));
}

#[test]
fn blocks_are_squares_and_a_running_one_shows_among_its_neighbours() {
    let theme = Theme::new(Palette::Mono, true);
    let partition = Partition::new(6, vec![vec![0, 2, 4], vec![1, 5], vec![3]]).unwrap();
    let progress = [BlockState::Waiting, BlockState::Running].map(|state| BlockProgress {
        state,
        iterations: 0,
        residual: None,
    });
    let picture = || BlockPicture::new(&partition, &theme).progress(&progress);
    let expected =
        ["::::::      ", "::::::      ", "::::::      ", "      ****  ", "      ****  ", "          .."];
    assert_eq!(lines(&drawn(picture(), 12, 6)), expected);
    assert_eq!(lines(&drawn(picture(), 2, 1)), [":*"]);
    assert_eq!(BlockPicture::block_at(&partition, Rect::new(0, 0, 12, 6), Position::new(0, 4)), Some(1));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_size_zoom_or_style_hides_an_edge_and_a_click_finds_it(
        size in 2..3000usize,
        (first, second) in (any::<usize>(), any::<usize>()),
        (width, height) in (2..90u16, 1..45u16),
        zooms in 0..10,
        cells in prop::sample::select(vec![Cells::HalfBlock, Cells::Braille, Cells::Signs]),
    ) {
        let row = first % size;
        let spot = Spot { row, col: (row + 1 + second % (size - 1)) % size };
        let mut viewport = Viewport::whole(size);
        (0..zooms).for_each(|_| viewport.zoom_in(spot));
        let theme = Theme::new(Palette::Dark, false);
        let draw = |edges: &[_]| drawn(PatternView::new(&pattern(size, edges), &theme).viewport(viewport).cells(cells), width, height);
        let (without, with) = (draw(&[]), draw(&[(spot.row, spot.col, 1e-9)]));

        // The mouse does not know the style, so every style must agree with this one.
        let canvas = Canvas::fit(with.area, viewport, Cells::Signs).unwrap();
        let holds = |cell: &Position| {
            canvas.entries_at(*cell).is_some_and(|(rows, cols)| rows.contains(&spot.row) && cols.contains(&spot.col))
        };
        prop_assert!(with.area.positions().filter(holds).any(|cell| with[cell] != without[cell]));
    }

    #[test]
    fn the_viewport_stays_inside_the_matrix_and_keeps_the_cursor(
        size in 1..500usize,
        moves in prop::collection::vec((0..4, -300..300isize, -300..300isize), 1..30),
    ) {
        let (mut viewport, mut cursor) = (Viewport::whole(size), Spot::default());
        for (kind, rows, cols) in moves {
            cursor = viewport.offset(cursor, rows, cols);
            match kind {
                0 => viewport.zoom_in(cursor),
                1 => viewport.zoom_out(cursor),
                2 => viewport.centre_on(cursor),
                _ => viewport.follow(cursor),
            }
            prop_assert!(viewport.rows().contains(&cursor.row) && viewport.cols().contains(&cursor.col));
            prop_assert!(viewport.rows().end <= size && viewport.cols().end <= size);
        }
    }
}

//! The Graphs screen's slice of the key table.

use crate::tui::keys::Key::Char;
use crate::tui::keys::{
    Binding, DOWN, ENTER, ESCAPE, FIRST, LAST, LEFT, PAGE_DOWN, PAGE_UP, RIGHT, UP, bind,
};
use crate::tui::widgets::cursor::Motion;
use crate::tui::widgets::cursor::Turn::{self, Next, Previous};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Tab(Turn),
    Mode(Turn),
    Class(Turn),
    FirstClass,
    SecondClass,
    Search,
    Sort,
    Reverse,
    Arrange,
    Isolated,
    Cells,
    ZoomIn,
    ZoomOut,
    Move(Motion),
    Sideways(Turn),
    /// By half the view, in rows and columns.
    Pan(isize, isize),
    Edge(Turn),
    ScrollClasses(Turn),
    Open,
    Back,
    Export,
    StartStability,
    PauseStability,
    ResumeStability,
    NewStability,
}

#[rustfmt::skip]
pub const KEYS: &[Binding<Action>] = &[
    bind(&[Char('v')], Action::Tab(Next), "view", "Next view: edges, pattern, hubs, sectors, factors, recovery"),
    bind(&[Char('V')], Action::Tab(Previous), "", "Previous view"),
    bind(&[Char('m')], Action::Mode(Next), "mode", "Next mode: all, differing, shared, tied, class-specific, A against B, truth"),
    bind(&[Char('M')], Action::Mode(Previous), "", "Previous mode"),
    bind(&[Char('c')], Action::Class(Next), "class", "Next class, or all of them"),
    bind(&[Char('C')], Action::Class(Previous), "", "Previous class"),
    bind(&[Char('+'), Char('=')], Action::ZoomIn, "zoom", "Zoom in on the cursor; the wheel zooms too"),
    bind(&[Char('-')], Action::ZoomOut, "", "Zoom out"),
    bind(&[Char('O')], Action::Sort, "order", "Sort by difference, strength, kind, name or stability"),
    bind(&[Char('^')], Action::Reverse, "", "Reverse the order"),
    bind(&[Char('/')], Action::Search, "search", "Search by variable or label; two words find a pair"),
    bind(&[Char('O')], Action::Arrange, "order", "Order the pictures by block, by label or as read"),
    bind(&[Char('z')], Action::Isolated, "isolated", "Leave variables without an edge out of the pattern, or take them back"),
    bind(&[Char('n')], Action::Edge(Next), "next edge", "Move the cursor to the next edge of the table"),
    bind(&[Char('N')], Action::Edge(Previous), "", "Move the cursor to the previous edge"),
    bind(&[Char('x')], Action::Export, "export", "Export these edges, with an HTML report, to a folder"),
    bind(&[Char('t')], Action::PauseStability, "pause stability", "Pause the stability analysis"),
    bind(&[Char('t')], Action::ResumeStability, "resume stability", "Go on with an unfinished stability analysis"),
    bind(&[Char('t')], Action::StartStability, "stability", "Find how often each edge is selected in subsamples"),
    bind(&[Char('T')], Action::NewStability, "", "Start a new stability analysis in place of an unfinished one"),
    bind(&[Char('d')], Action::Cells, "dots", "Draw with half blocks, braille or signs"),
    bind(&[Char('a')], Action::FirstClass, "", "Compare two classes; again for the next class A"),
    bind(&[Char('b')], Action::SecondClass, "", "Compare two classes; again for the next class B"),
    bind(ENTER, Action::Open, "", "From an edge to its place in the pattern, and on to its variable's neighbours"),
    bind(ESCAPE, Action::Back, "", "Zoom out, clear the search, or return to all edges"),
    bind(UP, Action::Move(Motion::Up), "", "Up"),
    bind(DOWN, Action::Move(Motion::Down), "", "Down"),
    bind(LEFT, Action::Sideways(Previous), "", "Left: the cursor, the list of hubs, or earlier classes"),
    bind(RIGHT, Action::Sideways(Next), "", "Right: the cursor, the list of neighbours, or later classes"),
    bind(PAGE_UP, Action::Move(Motion::PageUp), "", "A page up"),
    bind(PAGE_DOWN, Action::Move(Motion::PageDown), "", "A page down"),
    bind(FIRST, Action::Move(Motion::First), "", "To the start"),
    bind(LAST, Action::Move(Motion::Last), "", "To the end"),
    bind(&[Char('H')], Action::Pan(0, -1), "", "Pan the pattern left"),
    bind(&[Char('J')], Action::Pan(1, 0), "", "Pan the pattern down"),
    bind(&[Char('K')], Action::Pan(-1, 0), "", "Pan the pattern up"),
    bind(&[Char('L')], Action::Pan(0, 1), "", "Pan the pattern right"),
    bind(&[Char('<')], Action::ScrollClasses(Previous), "", "Earlier classes, when not all fit"),
    bind(&[Char('>')], Action::ScrollClasses(Next), "", "Later classes"),
];

//! What surrounds every screen.
//!
//! ```text
//!  cmggm  title  p K  penalties  tolerance                 file ●     header
//!  1 Data  2 Solve  3 Compare …                                       tabs
//!  the screen, then dialogs over it, then a notice on its last line   body
//!  the screen's keys …                                                footer, on one line
//!  e edit  x export  o open … : command  ? help  q quit               where that has room
//! ```

mod buttons;
pub mod commands;
mod header;
pub mod help;
mod overlays;
pub mod regions;

pub use buttons::key_at;

use ratatui::buffer::Buffer;
use ratatui::widgets::Widget;

use self::regions::{Regions, SMALLEST};
use super::state::App;
use crate::tui::ascii;
use crate::tui::notice::Notice;
use crate::tui::screen::View;
use crate::tui::screen_id::ScreenId;
use crate::tui::widgets::layout::placeholder;

const UNAPPLIED: &str = "Data changes are not applied: on Data (1), Enter applies and Esc drops them.";

pub fn draw(app: &App, buffer: &mut Buffer) {
    let size = buffer.area;
    if Regions::fit(size) {
        draw_regions(app, &Regions::usable(size), buffer);
    } else {
        let text = format!(
            "Too small: {}×{}.\ncmggm needs {}×{}.\nq quits.",
            size.width, size.height, SMALLEST.width, SMALLEST.height
        );
        placeholder(&text, &app.theme, size, buffer);
    }
    if app.theme.ascii {
        ascii::rewrite(buffer);
    }
}

fn draw_regions(app: &App, regions: &Regions, buffer: &mut Buffer) {
    let view = View { workspace: &app.workspace, theme: &app.theme, tick: app.tick };
    app.screens.get(app.visible).render(view, regions.body, buffer);
    for dialog in &app.dialogs {
        overlays::draw_dialog(app, dialog, regions.body, buffer);
    }
    let unapplied = app.visible != ScreenId::Data && app.screens.data.has_unapplied(&app.workspace);
    if let Some(notice) = app.notice.as_ref().or(unapplied.then(|| Notice::warning(UNAPPLIED)).as_ref()) {
        overlays::draw_notice(notice, &app.theme, regions.body, buffer);
    }
    header::draw(app, regions.header, buffer);
    header::activity(app).right_aligned().render(regions.tabs, buffer);
    buttons::draw(app, regions, buffer);
}

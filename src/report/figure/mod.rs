//! Figures. Each is built once, as SVG; the report, the PNG and the PDF all come from that.

mod annotation;
mod centralities;
mod convergence;
mod differences;
mod draw;
mod forest;
mod graph;
mod heat_maps;
mod kind;
mod map;
mod networks;
mod render;
mod scores;
mod sources;
mod subject;
#[cfg(test)]
mod tests;

pub use draw::paint::of_sign;

pub use differences::standing_out;
pub use graph::{Spring, arrange_words};
pub use kind::FigureKind;
pub use render::{Figure, FigureError, Picture};

use std::cell::OnceCell;

use super::{Report, sector_statistics};
use crate::session::{FigureOptions, Session};
use draw::{Plate, Room, Sheet};
use map::Places;
use subject::Subject;

const POINTS_PER_MILLIMETRE: f64 = 72.0 / 25.4;

/// The figures of one result, which share one layout. [`Study::figures`](crate::study::Study::figures) gives them.
pub struct Figures<'a> {
    options: &'a FigureOptions,
    session: &'a Session,
    fit: Option<&'a Report<'a>>,
    fitted: Option<Subject<'a>>,
    tested: Option<Subject<'a>>,
    layout: OnceCell<(Figure, Places)>,
}

impl<'a> Figures<'a> {
    pub(crate) fn new(session: &'a Session, fit: Option<&'a Report<'a>>, options: &'a FigureOptions) -> Self {
        let findings = session.inference.as_ref().and_then(|inference| inference.findings());
        Self {
            options,
            session,
            fit,
            fitted: fit.map(|fit| sources::fitted(session, fit.estimate, options)),
            tested: findings.map(|findings| sources::tested(session, findings, options)),
            layout: OnceCell::new(),
        }
    }

    /// Fails only if the result lacks what the figure shows, and says what that is.
    pub fn draw(&self, kind: FigureKind) -> Result<Figure, FigureError> {
        let lacking = |needs| FigureError::Unavailable { kind, needs };
        let (fitted, tested) = (self.fitted.as_ref(), self.tested.as_ref());
        let networks = || fitted.or(tested).ok_or(lacking("a finished fit or inference"));
        // Wherever classes are compared, tests take over from a fit.
        let compared = || tested.map_or_else(networks, Ok);
        let with_edges = || {
            compared()
                .and_then(|subject| if subject.is_empty() { Err(lacking("an edge")) } else { Ok(subject) })
        };
        Ok(match kind {
            FigureKind::Networks => self.layout(networks()?).0.clone(),
            FigureKind::Differences if self.session.classes.len() < 2 => return Err(lacking("two classes")),
            FigureKind::Differences => {
                let (subject, (_, places)) = (compared()?, self.layout(networks()?));
                self.sheet(kind, |room| differences::draw(subject, self.options, room, places))
            }
            FigureKind::Forest => self.of_subject(kind, with_edges()?, forest::draw),
            FigureKind::Centralities => self.of_subject(kind, with_edges()?, centralities::draw),
            FigureKind::HeatMaps => self.of_subject(kind, networks()?, heat_maps::draw),
            FigureKind::Annotation => {
                let (subject, annotation) = (networks()?, self.session.annotation.as_ref());
                let (fit, annotation) = self.fit.zip(annotation).ok_or(lacking("a fit and an annotation"))?;
                let statistics = sector_statistics(fit.estimate, annotation);
                self.sheet(kind, |room| annotation::draw(subject, annotation, &statistics, room))
            }
            FigureKind::Sweep => {
                let sweep = self.session.sweep.as_ref().filter(|sweep| !sweep.cells.is_empty());
                self.of_subject(kind, sweep.ok_or(lacking("a sweep"))?, scores::draw)
            }
            FigureKind::Convergence => {
                let curves =
                    self.fit.and_then(convergence::Curves::of).ok_or(lacking("a fit with iterations"))?;
                self.sheet(kind, |room| curves.draw(room))
            }
        })
    }

    fn layout(&self, subject: &Subject) -> &(Figure, Places) {
        self.layout.get_or_init(|| {
            let mut places = Places::new();
            let figure = self.sheet(FigureKind::Networks, |room| {
                let plate;
                (plate, places) = networks::draw(subject, self.options, room);
                plate
            });
            (figure, places)
        })
    }

    fn of_subject<S>(&self, kind: FigureKind, subject: &S, draw: fn(&S, Room) -> Plate) -> Figure {
        self.sheet(kind, |room| draw(subject, room))
    }

    fn sheet(&self, kind: FigureKind, draw: impl FnMut(Room) -> Plate) -> Figure {
        let size = self.options.size();
        let height = size.height.map(|height| height * POINTS_PER_MILLIMETRE);
        let sheet = Sheet::new(self.options.title(), size.width * POINTS_PER_MILLIMETRE, height, draw);
        Figure::new(kind, sheet, self.options)
    }
}

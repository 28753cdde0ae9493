//! Axes with round ticks, and the plot between two of them.

use super::paint::{INK, RULE, SOFT};
use super::{Anchor, Canvas, Point, Rect, SMALL, Stroke, TEXT, Type};
use crate::text::significant;

const TICK: f64 = 2.5;
const TICKS: Type = SMALL.coloured(INK);
const LINE: Stroke = Stroke::solid(SOFT, 0.5);
const GRID: Stroke = Stroke::solid(RULE, 0.4);

/// With a true minus sign.
pub fn number(value: f64, digits: usize) -> String {
    significant(value, digits).replace('-', "−")
}

#[derive(Clone, Default)]
pub struct Axis {
    low: f64,
    high: f64,
    ticks: Vec<Tick>,
    title: String,
}

#[derive(Clone)]
struct Tick {
    at: f64,
    label: String,
}

impl Axis {
    /// The room below a plot for its ticks, and for a title too.
    pub const TICKS_HEIGHT: f64 = 12.0;
    pub const HEIGHT: f64 = 22.0;

    /// Covers zero and all the values, with round ticks that are at least `finest` apart.
    pub fn with_zero(values: impl IntoIterator<Item = f64>, finest: f64, title: &str) -> Self {
        let finite = values.into_iter().filter(|value| value.is_finite());
        let (low, high) = finite.fold((0.0, 0.0), |(low, high), value| (value.min(low), value.max(high)));
        let high = high.max(low + finest);
        let step = Self::round_step(((high - low) / 6.0).max(finest));
        let slack = 0.05 * (high - low);
        let (low, high) = (if low < 0.0 { low - slack } else { low }, high + slack);
        let ticks = ((low / step).ceil() as i64..=(high / step).floor() as i64).map(|index| {
            let at = index as f64 * step;
            Tick { at, label: number(at, 4) }
        });
        Self { low, high, ticks: ticks.collect(), title: title.to_owned() }
    }

    /// The first of …, 1, 2, 5, 10, … that is at least `rough`.
    pub fn round_step(rough: f64) -> f64 {
        let decade = 10f64.powf(rough.log10().floor());
        let steps = [1.0, 2.0, 5.0].map(|factor| factor * decade);
        steps.into_iter().find(|&step| step >= rough * (1.0 - 1e-9)).unwrap_or(10.0 * decade)
    }

    /// For values given as base-10 logarithms.
    pub fn of_exponents(lowest: f64, highest: f64, title: &str) -> Self {
        const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
        let low = lowest.floor() as i32;
        let high = (highest.ceil() as i32).max(low + 1);
        let ticks = (low..=high).map(|power| {
            let raised = |sign: char| sign.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
            Tick {
                at: power.into(),
                label: format!("10{}", String::from_iter(power.to_string().chars().map(raised))),
            }
        });
        Self { low: low.into(), high: high.into(), ticks: ticks.collect(), title: title.to_owned() }
    }

    /// For values 0, 1, 2 and so on.
    pub fn of_names(names: impl IntoIterator<Item = String>, title: &str) -> Self {
        let ticks: Vec<_> =
            names.into_iter().zip(0..).map(|(label, at)| Tick { at: at.into(), label }).collect();
        Self { low: -0.5, high: ticks.len() as f64 - 0.5, ticks, title: title.to_owned() }
    }

    /// The room to the left of a plot that has this axis upright.
    pub fn width(&self) -> f64 {
        let title = if self.title.is_empty() { 0.0 } else { TEXT.line_height() + 3.0 };
        title + TICKS.widest(self.ticks.iter().map(|tick| &tick.label)) + TICK + 2.0
    }

    fn share(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    /// The ticks that have `room` each along an axis of this length, with zero among them.
    fn spaced(&self, length: f64, room: f64) -> impl Iterator<Item = &Tick> {
        let apart =
            self.ticks.get(1).map_or(1.0, |second| self.share(second.at) - self.share(self.ticks[0].at));
        let stride = (room / (apart * length.max(1.0))).ceil().max(1.0) as usize;
        let zero = self.ticks.iter().position(|tick| tick.at == 0.0).unwrap_or(0);
        self.ticks.iter().skip(zero % stride).step_by(stride)
    }
}

pub struct Plot<'a> {
    pub area: Rect,
    pub across: &'a Axis,
    pub up: &'a Axis,
}

impl Plot<'_> {
    pub fn at(&self, across: f64, up: f64) -> Point {
        Point::new(
            self.area.left + self.area.width() * self.across.share(across),
            self.area.bottom - self.area.height() * self.up.share(up),
        )
    }

    /// The lower axis, with a line up from each tick if `grid`.
    pub fn draw_across(&self, canvas: &mut Canvas, grid: bool) {
        let Rect { left, top, right, bottom } = self.area;
        let widest = TICKS.widest(self.across.ticks.iter().map(|tick| &tick.label));
        let room = widest.min((self.area.width() / self.across.ticks.len() as f64 - 3.0).max(28.0));
        for Tick { at, label } in self.across.spaced(self.area.width(), room + 3.0 - 1e-6) {
            let x = self.at(*at, 0.0).x;
            if grid {
                let stroke = if *at == 0.0 { LINE } else { GRID };
                canvas.line(&[Point::new(x, top), Point::new(x, bottom)], stroke);
            }
            canvas.line(&[Point::new(x, bottom), Point::new(x, bottom + TICK)], LINE);
            canvas.text(Point::new(x, bottom + 7.5), Anchor::Middle, TICKS, &TICKS.shortened(label, room));
        }
        canvas.line(&[Point::new(left, bottom), Point::new(right, bottom)], LINE);
        if !self.across.title.is_empty() {
            let title = TEXT.shortened(&self.across.title, self.area.width() + 8.0);
            canvas.text(Point::new(self.area.centre().x, bottom + 17.0), Anchor::Middle, TEXT, &title);
        }
    }

    /// The left axis, with a line across from each tick if `grid`.
    pub fn draw_up(&self, canvas: &mut Canvas, grid: bool) {
        let Rect { left, top, right, bottom } = self.area;
        for Tick { at, label } in self.up.spaced(self.area.height(), 1.5 * TICKS.size) {
            let y = self.at(0.0, *at).y;
            if grid {
                canvas.line(&[Point::new(left, y), Point::new(right, y)], GRID);
            }
            canvas.line(&[Point::new(left - TICK, y), Point::new(left, y)], LINE);
            canvas.text(Point::new(left - TICK - 1.5, y), Anchor::End, TICKS, label);
        }
        canvas.line(&[Point::new(left, top), Point::new(left, bottom)], LINE);
        if !self.up.title.is_empty() {
            let at = Point::new(left - self.up.width() + TEXT.size / 2.0, self.area.centre().y);
            canvas.upright_text(at, Anchor::Middle, TEXT, &self.up.title);
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    fn labels(axis: &Axis) -> Vec<&str> {
        axis.ticks.iter().map(|tick| tick.label.as_str()).collect_vec()
    }

    #[test]
    fn ticks_are_round_and_include_zero() {
        assert_eq!(labels(&Axis::with_zero([-0.23, 0.61], 0.01, "")), ["−0.2", "0", "0.2", "0.4", "0.6"]);
        assert_eq!(labels(&Axis::with_zero([2.0, f64::NAN], 1.0, "")), ["0", "1", "2"]);
        assert_eq!(labels(&Axis::with_zero([], 1.0, "")), ["0", "1"]);
        assert_eq!(labels(&Axis::of_exponents(-10.5, -9.2, "")), ["10⁻¹¹", "10⁻¹⁰", "10⁻⁹"]);
    }
}

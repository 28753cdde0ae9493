//! Moving a penalty a step at a time.

use super::widgets::cursor::Turn;

/// The steps that led to a penalty's value, so that a step back returns to exactly where the last began.
#[derive(Default)]
pub struct Trail(Vec<(f64, f64)>);

impl Trail {
    /// The value after a step from `value`: `ahead`, unless that step reverses the last.
    pub fn step(&mut self, value: f64, turn: Turn, ahead: f64) -> f64 {
        match self.0.last() {
            Some(&(_, to)) if to != value => self.0.clear(),
            Some(&(from, to)) if (from > to) == (turn == Turn::Next) => {
                self.0.pop();
                return from;
            }
            _ => {}
        }
        self.0.extend((ahead != value).then_some((value, ahead)));
        ahead
    }
}

/// The round values a nudge stops at, in tenths, repeated in every decade.
const NOTCHES: [u8; 16] = [10, 12, 14, 16, 18, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80, 90];

/// The next round value above or below a positive one.
pub fn next_notch(value: f64, upwards: bool) -> f64 {
    let decade = value.log10().floor().clamp(-400.0, 400.0) as i32;
    let notches = (decade - 2..=decade + 1).flat_map(|power| NOTCHES.map(|notch| format!("{notch}e{power}")));
    let mut notches = notches.filter_map(|text| text.parse::<f64>().ok()).filter(|notch| notch.is_normal());
    let next =
        if upwards { notches.find(|&notch| notch > value) } else { notches.rfind(|&notch| notch < value) };
    next.unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nudges_stop_at_round_values_and_undo_each_other() {
        assert_eq!(next_notch(1e-4, true), 1.2e-4);
        assert_eq!(next_notch(1e-4, false), 9e-5);
        assert_eq!(next_notch(0.237, true), 0.25);
        let there = (0..40).fold(3e-5, |value, _| next_notch(value, true));
        assert_eq!((0..40).fold(there, |value, _| next_notch(value, false)), 3e-5);
        assert_eq!(next_notch(f64::MAX, true), f64::MAX);
    }
}

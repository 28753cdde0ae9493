//! The usual answers of questionnaires, and the order they come in.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::titles::words;

/// Scales that run from one pole to its opposite.
const POLES: [(&str, &str); 5] = [
    ("disagree", "agree"),
    ("dissatisfied", "satisfied"),
    ("unlikely", "likely"),
    ("inaccurate", "accurate"),
    ("untrue", "true"),
];
/// From the weakest up. A bar separates words of one strength.
const STRENGTHS: [&str; 6] = [
    "slightly|a little|mildly",
    "somewhat|partly|partially|rather|tend to|fairly",
    "moderately|mostly",
    "",
    "strongly|very|very much|definitely",
    "completely|extremely|totally|entirely|fully|very strongly",
];
const MIDDLES: [&str; 6] = ["neutral", "undecided", "neither", "uncertain", "unsure", "not sure"];

/// Scales that run from nothing upwards. Of those that have all of a column's answers, the first is the likeliest.
const LADDERS: [&str; 14] = [
    "never,rarely|seldom,sometimes|occasionally,often|frequently,always",
    "never,rarely|seldom,sometimes|occasionally,often|frequently,very often|very frequently|almost always|all the time",
    "never,rarely|seldom,sometimes|occasionally,usually|very often|most of the time,always",
    "never,almost never|hardly ever,sometimes,fairly often|often,very often|almost always",
    "almost never,rarely|seldom,sometimes,often,almost always",
    "never,sometimes,about half the time,most of the time,always",
    "not at all,several days,more than half the days|over half the days,nearly every day",
    "none of the time,a little of the time|rarely,some of the time,most of the time|often,all of the time",
    "rarely or none of the time,some or a little of the time,occasionally or a moderate amount of time|occasionally or a moderate amount of the time,most or all of the time",
    "not at all,a little bit|a little|slightly,moderately|somewhat,quite a bit|very,extremely|very much",
    "not at all,a little,a moderate amount,a lot,a great deal",
    "never,less than monthly,monthly,weekly,daily|daily or almost daily",
    "never,a few times a year|yearly,once a month|monthly,a few times a month,once a week|weekly,a few times a week|several times a week,every day|daily",
    "never,almost never|very rarely|hardly ever,rarely|seldom,occasionally,sometimes,fairly often,often|frequently,usually|most of the time,very often|very frequently,almost always,always|all the time|every time",
];
const NON_ANSWERS: &str = "don t know|dont know|do not know|i don t know|don t know not sure|can t say|cannot say|can t choose|\
    not applicable|does not apply|inapplicable|prefer not to say|prefer not to answer|i prefer not to answer|\
    refused|refusal|no answer|no response|not asked|skipped|missing|dk";

/// In lower case, with single spaces and no signs.
pub fn plain(answer: &str) -> String {
    words(answer).join(" ").to_lowercase()
}

pub fn is_non_answer(answer: &str) -> bool {
    NON_ANSWERS.split('|').contains(&plain(answer).as_str())
}

#[derive(Clone, Debug, PartialEq)]
pub struct Scale {
    family: Family,
    /// The places in the family that are in use.
    steps: BTreeSet<i8>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Family {
    Poles(&'static str, &'static str),
    Ladder(&'static str),
}

impl Family {
    fn all() -> impl Iterator<Item = Self> {
        POLES.into_iter().map(|(low, high)| Self::Poles(low, high)).chain(LADDERS.map(Self::Ladder))
    }

    /// Takes a [`plain`] answer.
    fn place(self, answer: &str) -> Option<i8> {
        let position = |steps: &mut dyn Iterator<Item = &str>, wanted: &str| {
            (1..).zip(steps).find(|(_, step)| step.split('|').contains(&wanted)).map(|(place, _)| place)
        };
        match self {
            Self::Ladder(steps) => position(&mut steps.split(','), answer),
            Self::Poles(low, high) => {
                let has = |pole| answer.split(' ').contains(&pole);
                if MIDDLES.contains(&answer) || (has(low) && has(high) && (has("neither") || has("nor"))) {
                    return Some(0);
                }
                let (pole, sign) = [(low, -1), (high, 1)].into_iter().find(|&(pole, _)| has(pole))?;
                let strength = answer.split(' ').filter(|&word| word != pole && word != "i").join(" ");
                Some(sign * position(&mut STRENGTHS.into_iter(), &strength)?)
            }
        }
    }
}

impl Scale {
    pub fn knows(answer: &str) -> bool {
        Family::all().any(|family| family.place(answer).is_some())
    }

    /// The likeliest scale that has all these [`plain`] answers.
    pub fn of(answers: &[String]) -> Option<Self> {
        Family::all().find_map(|family| {
            let places: BTreeSet<i8> =
                answers.iter().map(|answer| family.place(answer)).collect::<Option<_>>()?;
            let steps = match family {
                // Whatever is offered on one side is offered on the other.
                Family::Poles(..) => places.iter().flat_map(|&place| [-place, place]).collect(),
                // No questionnaire offers every step of the last ladder.
                Family::Ladder(steps) if Some(&steps) == LADDERS.last() => places,
                Family::Ladder(steps) => (1..).zip(steps.split(',')).map(|(place, _)| place).collect(),
            };
            Some(Self { family, steps })
        })
    }

    pub fn length(&self) -> usize {
        self.steps.len()
    }

    /// From 1.
    pub fn score(&self, answer: &str) -> Option<usize> {
        let place = self.family.place(answer)?;
        Some(self.steps.iter().position(|&step| step == place)? + 1)
    }
}

//! Findings against the truth.

use cmggm::Pair;
use cmggm::ndarray::Array2;
use cmggm::study::Findings;
use itertools::Itertools;

const LEVEL: f64 = 0.05;

#[derive(Default)]
struct Mean(f64, usize);

impl Mean {
    fn add(&mut self, value: impl Into<f64>) {
        *self = Self(self.0 + value.into(), self.1 + 1);
    }

    /// The share of `cases` that are true; 0 if there are none.
    fn add_share(&mut self, cases: impl Iterator<Item = bool>) {
        let (hits, all) = cases.fold((0, 0), |(hits, all), case| (hits + u32::from(case), all + 1));
        self.add(f64::from(hits) / f64::from(all.max(1)));
    }
}

#[derive(Default)]
pub struct Rates {
    // Where classes differ.
    false_differences: Mean,
    power: Mean,
    false_edges: Mean,
    coverage: Mean,
    /// The first two of more classes are equal.
    equal_classes_told_apart: Mean,
    false_strengths: Mean,
    // Where they do not.
    any_difference: Mean,
    global: Mean,
    overall_strength: Mean,
}

impl Rates {
    /// Coverage is only measured if `truth` holds the partial correlations of the values that were tested.
    pub fn add(&mut self, findings: &Findings, truth: &[Array2<f64>], is_estimand: bool) {
        let tests = findings.tests.as_ref().unwrap();
        let differences = findings.differences();
        if truth.iter().all_equal() {
            self.any_difference.add(!differences.is_empty());
            self.global.add(tests.global_p <= LEVEL);
            self.overall_strength.add(tests.overall_strength_p <= LEVEL);
            return;
        }
        let value = |class: usize, pair: Pair| truth[class][(pair.row, pair.col)];
        let differs = |pair: Pair| !(0..truth.len()).map(|class| value(class, pair)).all_equal();
        self.false_differences.add_share(differences.iter().map(|tested| !differs(tested.pair)));
        let variables = 0..findings.variables.len();
        let changed = variables
            .clone()
            .tuple_combinations()
            .map(|(i, j)| Pair::new(i, j))
            .filter(|&pair| differs(pair));
        self.power.add_share(changed.map(|pair| findings.pair(pair).is_some_and(|tested| tested.differs())));

        let edges = (0..truth.len())
            .flat_map(|class| findings.edges(class).map(move |(pair, link)| (value(class, pair), link)));
        let edges = edges.collect_vec();
        self.false_edges.add_share(edges.iter().map(|&(value, _)| value == 0.0));
        for (value, link) in edges.iter().filter(|&&(value, _)| is_estimand && value != 0.0) {
            self.coverage.add((link.low..=link.high).contains(value));
        }
        if truth.len() > 2 {
            self.equal_classes_told_apart.add(tests.comparisons[0].adjusted_p <= LEVEL);
        }
        let same_strength =
            |variable| truth.iter().map(|class| class.row(variable).mapv(f64::abs).sum()).all_equal();
        self.false_strengths
            .add_share(variables.filter(|&variable| findings.strength_differs(variable)).map(same_strength));
    }

    pub fn print_header() {
        println!(
            "| Design | False differences | Power | False edges | Coverage | False strengths | Equal classes told apart | Null: any difference | Null: global p ≤ 0.05 | Null: strength p ≤ 0.05 |"
        );
        println!("{}|", "| --- ".repeat(10));
    }

    pub fn print(&self, name: &str) {
        let means = [
            &self.false_differences,
            &self.power,
            &self.false_edges,
            &self.coverage,
            &self.false_strengths,
            &self.equal_classes_told_apart,
            &self.any_difference,
            &self.global,
            &self.overall_strength,
        ];
        let shown =
            |&Mean(sum, count)| if count == 0 { "–".into() } else { format!("{:.2}", sum / count as f64) };
        println!("| {name} | {} |", means.map(shown).join(" | "));
    }
}

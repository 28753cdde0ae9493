//! The data as the tests see it, and what they ask of it.

use itertools::Itertools;
use ndarray::{Array2, Axis};

use super::findings::Sampling;
use super::group::{Group, standardize};
use super::grouping::{Grouping, Labels};
use super::memory;
use super::strata::Stratum;
use crate::advice::{Setting, message};
use crate::analysis::error::{AnalysisError, require};
use crate::data::Dataset;
use crate::linalg::dot;
use crate::platform::usable_memory;
use crate::text::{counted, printable};

/// Values are pulled in to this many standard deviations, so that one of them cannot set a class's scale.
pub(super) const CLIP: f64 = 4.0;
const CLIP_ROUNDS: usize = 4;

/// A variance divides by the rows less three.
const FEWEST_ROWS: usize = 4;

/// In standard errors. Beyond it the pilot learns that log-ratios sum to zero, and links every pair.
const VISIBLE_CLOSURE: f64 = 1.1;

pub(super) enum Sample {
    Rows(Rows),
    /// Each class's correlations.
    Matrices(Vec<Group>),
}

/// The rows of all classes, each standardized and clipped within its own.
pub(super) struct Rows {
    /// A line for each variable.
    values: Array2<f64>,
    classes: usize,
    pub grouping: Grouping,
    /// The degrees of freedom that covariates took from each observed class. Permuted ones mix the classes'
    /// residuals, which undoes that.
    lost: Vec<usize>,
    /// How far from 0 a partial correlation can be for no other reason than clr.
    pub closure: f64,
}

impl Sample {
    /// The one gate to the tests: data that they cannot give their error rates for is refused here.
    pub fn of(data: &Dataset, block: Option<usize>) -> Result<Self, AnalysisError> {
        let covariances = &data.covariances;
        let (names, samples) = (covariances.classes(), covariances.samples());
        require(covariances.variables().len() >= 2, || "a network needs at least 2 variables")?;
        for (name, &rows) in names.iter().map(|name| printable(name)).zip(samples) {
            require(rows >= FEWEST_ROWS, || {
                format!(
                    "class '{name}' has {rows} rows, and a test needs at least {FEWEST_ROWS}; add rows or leave the class out"
                )
            })?;
        }
        let lost = data.covariate_ranks();
        for ((name, rows), lost) in names.iter().map(|name| printable(name)).zip(samples).zip(&lost) {
            require(*rows >= FEWEST_ROWS + lost, || {
                message!(
                    "the covariates take {lost} of the {rows} rows of class '{name}', and a test needs {FEWEST_ROWS} \
                     more; leave some out of ",
                    Setting::Adjust
                )
            })?;
        }
        let total: usize = samples.iter().sum();
        require(data.closure() * (total as f64).sqrt() <= VISIBLE_CLOSURE, || {
            message!(
                "the log-ratios of so few parts sum to zero, which in {total} rows would pass for edges between all \
                 of them; keep more parts for clr and choose among them with ",
                Setting::Top,
                ", or give ",
                Setting::Transform.to("log"),
                " with the log of each row's total in ",
                Setting::Adjust
            )
        })?;
        memory::check(covariances, data.has_rows(), usable_memory())?;
        let Some(classes) = data.class_rows() else {
            require(!data.has_rows(), || {
                message!(
                    "the tests permute rows, and the Gaussian variables behind polychoric correlations have none; give ",
                    Setting::Correlation.to("spearman"),
                    " to test the ratings' normal scores"
                )
            })?;
            require(block.is_none(), || {
                message!(Setting::Block, " needs rows, and this data has only covariances")
            })?;
            let all = (0..covariances.variables().len()).collect_vec();
            let group = |class| Group::of_covariances(covariances.submatrix(class, &all), samples[class]);
            return Ok(Self::Matrices((0..names.len()).map(group).collect()));
        };
        require(classes.iter().flatten().all(|value| value.is_finite()), || {
            message!(
                "the tests move whole rows between the classes, so they need rows without gaps; give ",
                Setting::Missing.to("drop-rows"),
                ", and leave out the variables with many gaps with ",
                Setting::Exclude
            )
        })?;
        let grouping = match (data.units(), block) {
            (Some(units), None) => Grouping::of_units(units),
            (None, length) => Grouping::of_runs(samples, length.unwrap_or(1)),
            (Some(_), Some(_)) => {
                let problem = message!(
                    "a unit's rows already move together, in whatever order; give ",
                    Setting::Unit,
                    " or ",
                    Setting::Block,
                    ", not both"
                );
                return Err(AnalysisError::Invalid(problem));
            }
        };
        for (class, name) in names.iter().map(|name| printable(name)).enumerate() {
            let rows = counted(samples[class], "row");
            require(grouping.units_in(class) >= 2, || match block {
                Some(length) => message!(
                    "the {rows} of class '{name}' do not make two runs of {length}; give a smaller ",
                    Setting::Block
                ),
                None => message!(
                    "the {rows} of class '{name}' all belong to one unit, which shows nothing of how units vary; check ",
                    Setting::Unit,
                    ", or for one long series give ",
                    Setting::Block
                ),
            })?;
        }
        Ok(Self::Rows(Rows { lost, closure: data.closure(), ..Rows::new(&classes, grouping) }))
    }

    /// Its classes and variables that are in a stratum.
    pub fn part(
        &self,
        Stratum { classes, variables, .. }: &Stratum,
        data: &Dataset,
        block: Option<usize>,
    ) -> Self {
        let samples = data.covariances.samples();
        match self {
            Self::Matrices(groups) => {
                let part = |&class: &usize| {
                    let matrix =
                        groups[class].correlations().select(Axis(0), variables).select(Axis(1), variables);
                    Group::of_covariances(matrix.as_standard_layout().into_owned(), samples[class])
                };
                Self::Matrices(classes.iter().map(part).collect())
            }
            Self::Rows(whole) => {
                let start = |class: usize| samples[..class].iter().sum::<usize>();
                let rows = classes.iter().flat_map(|&class| start(class)..start(class + 1)).collect_vec();
                let values = Array2::from_shape_fn((variables.len(), rows.len()), |(line, row)| {
                    whole.values[(variables[line], rows[row])]
                });
                let grouping = match data.units() {
                    Some(units) => {
                        Grouping::of_units(&classes.iter().map(|&class| units[class].clone()).collect_vec())
                    }
                    None => Grouping::of_runs(
                        &classes.iter().map(|&class| samples[class]).collect_vec(),
                        block.unwrap_or(1),
                    ),
                };
                let lost = classes.iter().map(|&class| whole.lost[class]).collect();
                Self::Rows(Rows { values, classes: classes.len(), grouping, lost, closure: whole.closure })
            }
        }
    }

    /// The classes as the data labels them.
    pub fn classes(&self) -> Vec<Group> {
        match self {
            Self::Rows(rows) => {
                let classes = rows.classes(&rows.grouping.observed).into_iter().zip(&rows.lost);
                classes.map(|(class, &lost)| class.adjusted_for(lost)).collect()
            }
            Self::Matrices(groups) => groups.clone(),
        }
    }

    /// All classes as one, which no relabelling changes.
    pub fn pooled(&self) -> Group {
        match self {
            Self::Rows(rows) => {
                let Grouping { cells, units, .. } = &rows.grouping;
                rows.group(&units.iter().map(|unit| cells[unit.clone()].concat()).collect_vec())
                    .adjusted_for(rows.lost.iter().sum())
            }
            Self::Matrices(groups) => Group::of_all(groups),
        }
    }

    pub fn rows(&self) -> Option<&Rows> {
        match self {
            Self::Rows(rows) => Some(rows),
            Self::Matrices(_) => None,
        }
    }

    /// How the rows were taken. The blocks' spill is left at 1.
    pub fn sampling(&self, data: &Dataset, block: Option<usize>) -> Sampling {
        let Some(rows @ Rows { grouping, .. }) = self.rows() else {
            return Sampling::Gaussian;
        };
        let fewest = (0..rows.classes).map(|class| grouping.units_in(class)).min().unwrap_or(0);
        match (block, data.units()) {
            (Some(rows), _) => Sampling::Blocks { rows, fewest, spill: 1.0 },
            (_, Some(_)) => {
                Sampling::Units { count: grouping.units.len(), fewest, paired: grouping.is_paired() }
            }
            _ => Sampling::Rows { autocorrelation: rows.autocorrelation() },
        }
    }
}

impl Rows {
    pub fn new(classes: &[Array2<f64>], grouping: Grouping) -> Self {
        let mut values = Array2::zeros((classes[0].ncols(), classes.iter().map(Array2::nrows).sum()));
        for (variable, mut line) in values.rows_mut().into_iter().enumerate() {
            let tamed = classes.iter().flat_map(|rows| tamed(rows.index_axis(Axis(1), variable).to_vec()));
            line.iter_mut().zip(tamed).for_each(|(place, value)| *place = value);
        }
        Self { values, classes: classes.len(), grouping, lost: vec![0; classes.len()], closure: 0.0 }
    }

    /// The classes under these labels, each standardized afresh.
    pub fn classes(&self, labels: &Labels) -> Vec<Group> {
        let mut members = vec![Vec::new(); self.classes];
        labels.iter().zip(&self.grouping.cells).for_each(|(&class, cell)| members[class].push(cell));
        members.iter().map(|cells| self.group(cells)).collect()
    }

    /// All classes as one, with a unit's cells taken to be independent, as they are within a class.
    pub fn pooled_by_cell(&self) -> Group {
        self.group(&self.grouping.cells)
    }

    fn group(&self, clusters: &[impl AsRef<[usize]>]) -> Group {
        let rows = clusters.iter().flat_map(AsRef::as_ref).copied().collect_vec();
        let mut values = Vec::with_capacity(self.values.nrows() * rows.len());
        for line in self.lines() {
            values.extend(rows.iter().map(|&row| line[row]));
        }
        Group::of_rows(values, clusters.iter().map(|cluster| cluster.as_ref().len()).collect())
    }

    fn lines(&self) -> impl Iterator<Item = &[f64]> {
        self.values.as_slice().expect("it is in standard layout").chunks(self.values.ncols())
    }

    /// The root of the mean product of two variables' lag-one autocorrelations, which is what
    /// widens the spread of their correlation (Bartlett). Zero if it is within three standard errors.
    fn autocorrelation(&self) -> f64 {
        let (variables, rows) = (self.values.nrows() as f64, self.values.ncols() as f64);
        // Centring lowers each class's sum of products by 1.
        let lag_one = |line: &[f64]| (dot(&line[1..], line) + self.classes as f64) / rows;
        let each = self.lines().map(lag_one).collect_vec();
        let product =
            (each.iter().sum::<f64>().powi(2) - dot(&each, &each)) / (variables * (variables - 1.0));
        if product > 9.0 / rows { product.sqrt().min(1.0) } else { 0.0 }
    }
}

fn tamed(mut values: Vec<f64>) -> Vec<f64> {
    // Brings any unit near 1, so that no square overflows and a small spread is not taken for none.
    let first = values[0];
    let reach = values.iter().fold(f64::MIN_POSITIVE, |reach, value| reach.max((value - first).abs()));
    values.iter_mut().for_each(|value| *value = (*value - first) / reach);
    for _ in 0..CLIP_ROUNDS {
        standardize(&mut values);
        values.iter_mut().for_each(|value| *value = value.clamp(-CLIP, CLIP));
    }
    standardize(&mut values);
    values
}

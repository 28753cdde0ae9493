//! Files that hold the covariance matrices themselves.

use std::collections::HashMap;

use itertools::Itertools;
use ndarray::{Array2, Axis};

use super::pool::{Pool, RowId};
use super::repair::Correlations;
use super::scaling::largest_size;
use super::union;
use super::variables::{drop_where, largest, refuse_constants};
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::fingerprint::Hasher;
use crate::data::limits;
use crate::data::names::NameIndex;
use crate::data::note::{counted, quoted};
use crate::data::read::{Reading, Table, choose_columns};
use crate::data::spec::{Flaw, Missing, Transform, Variables};
use crate::model::{ClassMatrix, Covariances, Presence};

/// No rounding, however coarse, excuses a larger error in a correlation.
const COARSEST_ROUNDING: f64 = 0.011;
/// Matrices computed in single precision differ from their transposes by this much.
const FINEST_ROUNDING: f64 = 1e-6;

/// The tables must have been read with all their columns: the choice of variables applies here, to rows as well.
pub fn given_covariances(
    mut tables: Vec<Table>,
    hasher: &mut Hasher,
    reading: &mut Reading,
) -> Result<Covariances> {
    let spec = reading.spec;
    tables.iter_mut().for_each(name_rows_and_columns);
    let pool = Pool::new(tables, reading)?;
    if let Some(&id) = pool.order.iter().find(|&&id| pool.class(id).is_none()) {
        return Err(DataError::at(pool.place(id), "the class is missing; fill it in"));
    }
    let classes = pool.by_class();
    limits::CLASSES.check(classes.len(), pool.origin())?;
    let samples = match spec.samples[..] {
        [all] => vec![all; classes.len()],
        _ if spec.samples.len() == classes.len() => spec.samples.clone(),
        _ => {
            let (given, needed) = (counted(spec.samples.len(), "number"), counted(classes.len(), "class"));
            return Err(DataError::settings(message!(
                Setting::Samples,
                " has {given} for {needed}; give one for each class, or one for all"
            )));
        }
    };
    let places = classes.iter().map(|(name, rows)| match &pool.tables[rows[0].table] {
        table if table.rows.len() == rows.len() => table.origin.clone(),
        table => format!("{}, class {}", table.origin, quoted(name)),
    });
    let places = places.collect_vec();
    let mut whole = Vec::new();
    for (((name, rows), place), samples) in classes.iter().zip(&places).zip(samples) {
        let mut matrix = square(&pool, rows, place, spec.variables)?;
        restore_diagonal(&mut matrix, place, reading)?;
        whole.push(ClassMatrix { name: name.to_string(), samples, matrix });
    }

    let kept = choose_variables(&whole, &pool, reading)?;
    let variables = kept.iter().map(|&variable| pool.variables()[variable].clone()).collect_vec();
    let presence = match spec.variables {
        Variables::Same => Presence::default(),
        Variables::Union => {
            Presence::new(whole.len(), kept.len(), |class, i| whole[class].matrix[[kept[i], kept[i]]] != 0.0)
        }
    };
    union::report(&presence, whole.iter().map(|class| &class.name), &variables, reading)?;
    for (index, (class, place)) in whole.iter_mut().zip(&places).enumerate() {
        let mut matrix = class.matrix.select(Axis(0), &kept).select(Axis(1), &kept);
        for variable in presence.unmeasured(index) {
            matrix.row_mut(variable).fill(0.0);
            matrix.column_mut(variable).fill(0.0);
            matrix[[variable, variable]] = 1.0;
        }
        let rounding = symmetrize(&mut matrix, &variables, place)?;
        hasher.count(class.samples);
        hasher.numbers(&matrix);
        class.matrix = make_semidefinite(matrix, rounding, place, reading)?;
        if spec.applies(Transform::Standardize) {
            let spreads = class.matrix.diag().mapv(f64::sqrt);
            class.matrix.indexed_iter_mut().for_each(|((i, j), entry)| *entry /= spreads[i] * spreads[j]);
        }
    }
    let covariances = Covariances::from_matrices(variables, whole)?;
    Ok(match spec.variables {
        Variables::Same => covariances,
        Variables::Union => {
            covariances.with_own_variables(|class, variable| presence.measures(class, variable))?
        }
    })
}

/// Names the columns after the rows, or the rows after the columns, so that files can be matched by name.
fn name_rows_and_columns(table: &mut Table) {
    let row_names: Option<Vec<String>> = table.rows.iter().map(|row| row.name.clone()).collect();
    match row_names {
        Some(names) if !table.named && names.len() == table.variables.len() && names.iter().all_unique() => {
            table.variables = names;
        }
        Some(names) if names.iter().unique().sorted().eq(table.variables.iter().sorted()) => {}
        // The rows have no names, or mere numbers, or names that R did not make syntactic as it did the header's.
        _ => {
            let mut seen: HashMap<Option<String>, usize> = HashMap::new();
            for row in &mut table.rows {
                let position = seen.entry(row.class.clone()).or_default();
                row.name = table.variables.get(*position).cloned();
                *position += 1;
            }
        }
    }
}

/// The class's matrix, with its rows in the order of the columns. It is zero for variables that the class lacks.
fn square(pool: &Pool, rows: &[RowId], place: &str, rule: Variables) -> Result<Array2<f64>> {
    let is_own = |&variable: &usize| {
        rule == Variables::Same || rows.iter().any(|&id| !pool.row(id)[variable].is_nan())
    };
    let own = (0..pool.variables().len()).filter(is_own).collect_vec();
    // pandas writes empty rows for what a class lacks.
    let is_filled = |&id: &RowId| rule == Variables::Same || pool.row(id).iter().any(|value| !value.is_nan());
    let rows = &rows.iter().copied().filter(is_filled).collect_vec();
    let variables = &own.iter().map(|&variable| pool.variables()[variable].clone()).collect_vec();
    if rows.len() != variables.len() {
        let (rows, columns) = (counted(rows.len(), "row"), counted(variables.len(), "column"));
        let problem = message!(
            "a covariance matrix is square, and this has {rows} and {columns} of numbers; check ",
            Setting::Header,
            ", or leave out ",
            Setting::Covariance
        );
        return Err(DataError::at(place, problem));
    }
    let index = NameIndex::new(variables);
    let position = |id: &RowId| index.find(pool.tables[id.table].rows[id.row].name.as_deref()?).ok();
    if !rows.iter().map(position).all_unique() {
        return Err(DataError::at(
            place,
            "two rows have the same name; give the matrix one row per variable",
        ));
    }
    let mut matrix = Array2::zeros([pool.variables().len(); 2]);
    for (&row, id) in own.iter().zip(rows.iter().copied().sorted_by_key(position)) {
        own.iter().for_each(|&col| matrix[[row, col]] = pool.row(id)[col]);
    }
    Ok(matrix)
}

/// Connectivity toolboxes blank the diagonal of a correlation matrix, with zeros or with nothing.
fn restore_diagonal(matrix: &mut Array2<f64>, place: &str, reading: &mut Reading) -> Result<()> {
    let largest = largest_size(&*matrix);
    if largest_size(matrix.diag()) > 0.0 || largest == 0.0 {
        return Ok(());
    }
    if largest > 1.0 {
        let problem = format!(
            "the diagonal is zero or empty, and an entry of size {largest} is no correlation, so these may be distances, \
             edge weights or Fisher's z; give covariances with their variances, or correlations (tanh z)"
        );
        return Err(DataError::at(place, problem));
    }
    matrix.diag_mut().fill(1.0);
    reading.warn(format!(
        "{place}: the diagonal is zero or empty, and was set to 1 as for correlations; \
         if these are partial correlations, distances or Fisher's z, give the plain correlations instead"
    ));
    Ok(())
}

fn choose_variables(classes: &[ClassMatrix], pool: &Pool, reading: &mut Reading) -> Result<Vec<usize>> {
    let names = pool.variables();
    let mut kept = choose_columns(names, &pool.origin(), reading)?;
    let rule = reading.spec.variables;
    let constant_in = |variable| {
        let constant = || classes.iter().map(|class| class.matrix[[variable, variable]] == 0.0);
        constant()
            .position(|constant| constant)
            .filter(|_| rule.is_unusable(constant()))
            .map(|class| &classes[class])
    };
    if reading.spec.drops(Flaw::Constant) {
        drop_where(names, &mut kept, |variable| constant_in(variable).is_some(), reading)?;
    }
    if let Some(top) = reading.spec.top {
        let pooled = |variable| {
            classes.iter().map(|class| class.samples as f64 * class.matrix[[variable, variable]]).sum()
        };
        kept = largest(&kept, top, pooled);
    }
    limits::DENSE_VARIABLES.check(kept.len(), pool.origin())?;
    let constants = kept
        .iter()
        .filter_map(|&variable| Some((names[variable].as_str(), constant_in(variable)?.name.as_str())));
    refuse_constants(&constants.collect_vec(), kept.len(), rule)?;
    Ok(kept)
}

/// Fills an empty triangle from the other and averages the two. Returns the largest error that rounding can have
/// left in a correlation.
fn symmetrize(matrix: &mut Array2<f64>, names: &[String], place: &str) -> Result<f64> {
    if let Some((name, variance)) =
        names.iter().zip(matrix.diag()).find(|(_, variance)| variance.is_nan() || **variance < 0.0)
    {
        let variance = if variance.is_nan() { "missing".into() } else { variance.to_string() };
        let problem =
            format!("the variance of {} is {variance}; the diagonal must be positive", quoted(name));
        return Err(DataError::at(place, problem));
    }
    let digits = Digits::of(matrix);
    let mut coarsest = FINEST_ROUNDING;
    for (i, j) in (0..names.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
        let (lower, upper) = match (matrix[[i, j]], matrix[[j, i]]) {
            (lower, upper) if lower.is_nan() => (upper, upper),
            (lower, upper) if upper.is_nan() => (lower, lower),
            both => both,
        };
        let pair = || format!("{} and {}", quoted(&names[i]), quoted(&names[j]));
        if lower.is_nan() {
            return Err(DataError::at(
                place,
                message!(
                    "the covariance of ",
                    pair(),
                    " is missing; fill it in, or ",
                    Setting::Exclude,
                    " one of them"
                ),
            ));
        }
        let scale = matrix[[i, i]].sqrt() * matrix[[j, j]].sqrt();
        let rounding = (1.01 * digits.last_place(lower.abs().max(upper.abs())) / scale)
            .clamp(FINEST_ROUNDING, COARSEST_ROUNDING);
        if (lower - upper).abs() > rounding * scale {
            let problem = format!(
                "the matrix is not symmetric: the covariance of {} is {lower} below the diagonal and {upper} above it; correct it, or leave one triangle empty",
                pair()
            );
            return Err(DataError::at(place, problem));
        }
        coarsest = coarsest.max(rounding);
        matrix[[i, j]] = lower.midpoint(upper);
        matrix[[j, i]] = lower.midpoint(upper);
    }
    Ok(coarsest)
}

fn make_semidefinite(
    matrix: Array2<f64>,
    rounding: f64,
    place: &str,
    reading: &mut Reading,
) -> Result<Array2<f64>> {
    let Some(indefinite) = Correlations::if_indefinite(&matrix, place)? else {
        return Ok(matrix);
    };
    let eigenvalue = indefinite.smallest_eigenvalue();
    // Independent errors of size ε in a symmetric p × p matrix move its eigenvalues by less than about ε√p.
    if -eigenvalue > rounding * (matrix.nrows() as f64).sqrt() {
        let problem = message!(
            "the matrix is indefinite (its correlations have the eigenvalue {eigenvalue:.3e}), which rounding cannot explain; \
             check it and its diagonal, or give the rows with ",
            Setting::Missing.to(Missing::Pairwise),
            " if it came from incomplete data"
        );
        return Err(DataError::at(place, problem));
    }
    reading.inform(format!(
        "{place}: rounding left a correlation eigenvalue of {eigenvalue:.1e}, which was raised to 0"
    ));
    Ok(indefinite.repaired())
}

/// How finely a matrix was written: to so many decimals, or so many significant digits.
struct Digits {
    /// The power of ten of the last decimal in use.
    finest: i32,
    significant: i32,
}

impl Digits {
    fn of(matrix: &Array2<f64>) -> Self {
        const SAMPLE: usize = 10_000;
        let mut digits = Self { finest: i32::MAX, significant: 1 };
        for value in matrix.iter().filter(|value| value.is_normal()).take(SAMPLE) {
            let written = format!("{:e}", value.abs());
            let significant =
                written.bytes().take_while(|&byte| byte != b'e').filter(u8::is_ascii_digit).count() as i32;
            digits.significant = digits.significant.max(significant);
            digits.finest = digits.finest.min(magnitude(value.abs()) + 1 - significant);
        }
        digits
    }

    /// The size of one unit in the last place of a value.
    fn last_place(&self, value: f64) -> f64 {
        10f64.powi(self.finest.max(magnitude(value).saturating_sub(self.significant - 1)))
    }
}

fn magnitude(value: f64) -> i32 {
    value.log10().floor() as i32
}

//! Files with a row per pair of variables: penalty factors, and the true precision matrices.

use std::collections::BTreeMap;
use std::path::Path;

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::{Companion, with_sheet};
use crate::data::error::{DataError, Result};
use crate::data::names::NameIndex;
use crate::data::note::{counted, quoted};
use crate::data::read::{Frame, Reading, Value, parse_cell};
use crate::data::spec::{DataSpec, Decimal};
use crate::model::{Covariances, EntryFactors, Estimate, Pair, PairFactors, Partition};

/// Reads `row,col,factor`, or `row,col,mu1,mu2` with a factor on each penalty. Pairs that are not listed keep the factor 1.
pub fn read_pair_factors(path: &Path, variables: &[String]) -> Result<PairFactors> {
    read_pair_factors_beside(&DataSpec::default(), path, variables)
}

/// The same, where one of the tables of `spec` may stand in for the file.
pub fn read_pair_factors_beside(spec: &DataSpec, path: &Path, variables: &[String]) -> Result<PairFactors> {
    with_sheet(Companion::open(path, spec)?, None, |sheet, reading| {
        let frame = Frame::new(sheet, reading)?;
        let titled = |title| NameIndex::new(&frame.names).find(title).is_ok();
        let separate = titled("mu1") || titled("mu2");
        if separate && !["row", "col", "mu1", "mu2"].into_iter().all(titled) {
            let problem =
                "a factor on each penalty needs four columns; give the file the header row,col,mu1,mu2";
            return Err(DataError::at(&sheet.origin, problem));
        }
        let list =
            |title| List::new(&frame, ["row", "col", if separate { title } else { "factor" }], reading);
        let (on_mu1, on_mu2) = (list("mu1")?, list("mu2")?);
        let index = NameIndex::new(variables);
        let mut factors = PairFactors::default();
        for row in 0..frame.row_count() {
            let (first, second) =
                (on_mu1.name(row, 0, &index, "variable")?, on_mu1.name(row, 1, &index, "variable")?);
            let given = EntryFactors { mu1: on_mu1.factor(row)?, mu2: on_mu2.factor(row)? };
            if first == second && !separate {
                let problem = "a factor belongs to two different variables; remove the row, or give the file the columns row,col,mu1,mu2, which take the diagonal too";
                return Err(on_mu1.error(row, 1, problem));
            }
            let earlier = factors.listed(first, second);
            on_mu1.check_repeat(row, given.mu1, earlier.map(|earlier| earlier.mu1))?;
            on_mu2.check_repeat(
                row,
                given.mu2,
                earlier.filter(|_| !given.forbids()).map(|earlier| earlier.mu2),
            )?;
            let blamed = if given.forbids() { &on_mu1 } else { &on_mu2 };
            factors
                .set_each(first, second, given)
                .map_err(|error| blamed.error(row, 2, &error.to_string()))?;
        }
        Ok(factors)
    })
}

/// Reads `class,row,col,value`, with one triangle or both. The blocks are the graph's connected components.
pub fn read_truth(path: &Path, data: &Covariances, spec: &DataSpec) -> Result<Estimate> {
    with_sheet(Companion::open(path, spec)?, spec.dialect.encoding, |sheet, reading| {
        let frame = Frame::new(sheet, reading)?;
        let list = List::new(&frame, ["class", "row", "col", "value"], reading)?;
        let (classes, variables) = (NameIndex::new(data.classes()), NameIndex::new(data.variables()));
        let (class_count, variable_count) = (data.classes().len(), data.variables().len());
        let mut diagonal = vec![None; class_count * variable_count];
        let mut edges: BTreeMap<Pair, Vec<Option<f64>>> = BTreeMap::new();
        for row in 0..frame.row_count() {
            let class = list.name(row, 0, &classes, "class")?;
            let (first, second) =
                (list.name(row, 1, &variables, "variable")?, list.name(row, 2, &variables, "variable")?);
            if !data.presence().has_pair(class, first, second) {
                continue;
            }
            let entry = match first == second {
                true => &mut diagonal[first * class_count + class],
                false => &mut edges
                    .entry(Pair::new(first, second))
                    .or_insert_with(|| vec![None; class_count])[class],
            };
            let value = list.number(row)?;
            list.check_repeat(row, value, entry.replace(value))?;
        }
        for class in 0..class_count {
            // An estimate has the same there, so what was not measured counts for nothing.
            for variable in data.presence().unmeasured(class) {
                diagonal[variable * class_count + class] = Some(data.variance(class, variable).recip());
            }
        }
        if let Some(position) = diagonal.iter().position(|value| value.is_none_or(|value| value <= 0.0)) {
            let (variable, class) =
                (&data.variables()[position / class_count], &data.classes()[position % class_count]);
            let problem = format!(
                "{} has no positive diagonal entry in class {}; list every variable in every class",
                quoted(variable),
                quoted(class)
            );
            return Err(DataError::at(&sheet.origin, problem));
        }

        edges.retain(|_, values| values.iter().flatten().any(|&value| value != 0.0));
        let mut components = UnionFind::new(variable_count);
        for pair in edges.keys() {
            components.union(pair.row, pair.col);
        }
        let blocks =
            components.into_labeling().into_iter().zip(0..).into_group_map().into_values().sorted().collect();
        let values = edges.values().flatten().map(|value| value.unwrap_or(0.0)).collect();
        let partition = Partition::new(variable_count, blocks)?;
        Ok(Estimate::new(
            class_count,
            partition,
            diagonal.into_iter().flatten().collect(),
            edges.into_keys().collect(),
            values,
        )?
        .with_presence(data.presence().clone())?)
    })
}

/// `N − 1` columns of names and then one of numbers.
struct List<'a, const N: usize> {
    frame: &'a Frame<'a>,
    columns: [usize; N],
    decimal: Decimal,
}

impl<'a, const N: usize> List<'a, N> {
    /// Finds the columns by their titles, or by position when there are no others.
    fn new(frame: &'a Frame<'a>, titles: [&str; N], reading: &Reading) -> Result<Self> {
        let index = NameIndex::new(&frame.names);
        let by_title = titles.iter().filter_map(|title| index.find(title).ok()).collect_array();
        let by_position =
            || (0..frame.names.len()).filter(|&column| Some(column) != frame.row_names()).collect_array();
        let Some(columns) = by_title.or_else(by_position) else {
            let problem = format!(
                "there are {}; give the file the header {}",
                counted(frame.names.len(), "column"),
                titles.join(",")
            );
            return Err(DataError::at(&frame.sheet.origin, problem));
        };
        let decimal = frame.decimal(&columns[N - 1..], reading).map_err(|error| match error {
            DataError::Invalid { place, .. } => DataError::at(
                place,
                "the decimal mark is unclear; add a fourth decimal, or remove the thousands separator",
            ),
            other => other,
        })?;
        Ok(Self { frame, columns, decimal })
    }

    fn error(&self, row: usize, field: usize, problem: &str) -> DataError {
        DataError::at(self.frame.place(row, self.columns[field]), problem)
    }

    fn name(&self, row: usize, field: usize, index: &NameIndex, noun: &str) -> Result<usize> {
        let cell = self.frame.cell(row, self.columns[field]);
        index.find_exported(cell).map_err(|why| {
            self.error(row, field, &format!("in the data, {}", index.explain(noun, cell, &why)))
        })
    }

    fn number(&self, row: usize) -> Result<f64> {
        let cell = self.frame.cell(row, self.columns[N - 1]);
        match parse_cell(cell, self.decimal) {
            Value::Number(number) if number.is_finite() => Ok(number),
            _ => Err(self.error(
                row,
                N - 1,
                &format!("{} is not a finite number; correct it, or remove the row", quoted(cell)),
            )),
        }
    }

    fn factor(&self, row: usize) -> Result<f64> {
        match parse_cell(self.frame.cell(row, self.columns[N - 1]), self.decimal) {
            Value::Number(f64::INFINITY) => Ok(f64::INFINITY),
            Value::Number(factor) if factor < 0.0 => {
                Err(self.error(row, N - 1, "a factor cannot be negative; 0 takes the penalty off the pair"))
            }
            _ => self.number(row),
        }
    }

    /// A pair may be listed both ways round, with the same value.
    fn check_repeat(&self, row: usize, value: f64, earlier: Option<f64>) -> Result<()> {
        match earlier.filter(|earlier| (earlier - value).abs() > 1e-9 * earlier.abs().min(value.abs())) {
            Some(earlier) => Err(self.error(
                row,
                N - 1,
                &format!("this pair was given {earlier} above; keep one of the rows"),
            )),
            None => Ok(()),
        }
    }
}

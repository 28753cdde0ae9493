//! Where a sheet's names and values are: as a known instrument, database or survey tool has them, or else by their look.

mod finance;
mod gct;
mod genes;
mod geo;
mod proteins;
mod surveys;

use std::collections::{BTreeSet, HashMap};

use itertools::Itertools;

use super::header;
use super::reading::Reading;
use super::sheet::Sheet;
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::names::NameIndex;
use crate::data::note::{quoted, quoted_few};
use crate::data::spec::Header;
pub use geo::samples_of_series;

/// In rows and columns of the grid.
#[derive(Default)]
pub struct Layout {
    pub header: Option<usize>,
    pub body: Vec<usize>,
    /// Names that replace the header's.
    pub renamed: HashMap<usize, String>,
    /// Columns that describe the rows, and so are no measurements.
    pub describing: BTreeSet<usize>,
    /// Columns of the fields that were not chosen.
    pub unchosen: BTreeSet<usize>,
    /// With a row per variable, the first of these columns that is filled names it.
    pub variable_names: Vec<usize>,
    /// With a column per sample, what else the file says about each.
    pub traits: Vec<Trait>,
    /// What the file is, if such files have a column per sample.
    turned_kind: Option<&'static str>,
    has_fields: bool,
}

pub struct Trait {
    pub name: String,
    /// By column.
    pub cells: Vec<String>,
}

type Recogniser = fn(&Sheet, &mut Reading) -> Result<Option<Layout>>;
type Refinement = fn(&Sheet, &mut Layout, &mut Reading) -> Result<()>;

/// Layouts whose header is not where one would look for it.
const OWN_HEADERS: [Recogniser; 4] =
    [geo::series_matrix, gct::table, genes::one_sample, finance::fields_over_tickers];

/// What the names in an ordinary header give away.
const REFINEMENTS: [Refinement; 5] = [
    proteins::choose_quantity,
    genes::set_aside_descriptions,
    surveys::set_aside_records,
    finance::choose_joined_field,
    finance::set_aside_codes,
];

impl Layout {
    pub fn find(sheet: &Sheet, reading: &mut Reading) -> Result<Self> {
        let mut known = None;
        if sheet.is_written() && sheet.grid.row_count() > 1 {
            known = surveys::stacked_headers(sheet, reading);
            if known.is_none() && reading.spec.dialect.header == Header::Auto {
                known = OWN_HEADERS.iter().find_map(|find| find(sheet, reading).transpose()).transpose()?;
            }
        }
        let mut layout = known.map_or_else(|| header::find(sheet, reading), Ok)?;
        layout.describing.extend(&sheet.declared.describing);
        REFINEMENTS.iter().try_for_each(|refine| refine(sheet, &mut layout, reading))?;
        layout.check_options(&sheet.origin, reading)?;
        Ok(layout)
    }

    pub fn new(header: Option<usize>, body: impl IntoIterator<Item = usize>) -> Self {
        Self { header, body: body.into_iter().collect(), ..Self::default() }
    }

    /// The header's cells, moved over their columns if R has left out the first.
    fn titles<'a>(&self, sheet: &'a Sheet) -> Vec<&'a str> {
        let Some(header) = self.header else { return Vec::new() };
        let grid = &sheet.grid;
        let is_short = sheet.is_text()
            && self.body.last().is_some_and(|&row| grid.extent(row) == grid.length(header) + 1);
        is_short.then_some("").into_iter().chain(grid.cells(header)).collect()
    }

    /// The position among `fields` of the one to read. The first is the default.
    fn choose_field(&mut self, fields: &[&str], origin: &str, reading: &mut Reading) -> Result<usize> {
        self.has_fields = true;
        let names = fields.iter().map(|&field| field.to_owned()).collect_vec();
        let index = NameIndex::new(&names);
        let find = |name: &String| {
            let refuse = |why| {
                DataError::at(origin, message!(Setting::Field, ": ", index.explain("field", name, &why)))
            };
            index.find(name).map_err(refuse)
        };
        let chosen = reading.spec.dialect.field.as_ref().map_or(Ok(0), find)?;
        if fields.len() > 1 {
            let (field, others) =
                (quoted(fields[chosen]), quoted_few(fields.iter().filter(|&&field| field != fields[chosen])));
            reading.inform(message!(
                "{origin}: read the field {field}; ",
                Setting::Field,
                " can choose {others}"
            ));
        }
        Ok(chosen)
    }

    fn check_options(&self, origin: &str, reading: &mut Reading) -> Result<()> {
        let spec = reading.spec;
        if spec.dialect.field.is_some() && !self.has_fields {
            reading.warn(message!(
                "{origin}: ",
                Setting::Field,
                " has no effect, as no fields to choose from were found"
            ));
        }
        let Some(kind) = self.turned_kind.filter(|_| !spec.transpose) else { return Ok(()) };
        let advice = message!("this is {kind}, which has a column per sample; give ", Setting::Transpose);
        let traits = self.traits.iter().map(|about| about.name.clone()).collect_vec();
        if spec.group.as_ref().is_some_and(|group| NameIndex::new(&traits).find(group).is_ok()) {
            return Err(DataError::at(origin, advice));
        }
        reading.warn(message!("{origin}: ", advice));
        Ok(())
    }
}

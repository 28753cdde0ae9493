//! How a session's figures look. One table of options serves flags, forms, other languages and the session file.

use itertools::Itertools;

use crate::advice::{Explain, Message, Setting, message};
use crate::data::{join_list, split_list};
use crate::text::listed;

/// The widths of a journal's columns, in millimetres.
const COLUMNS: [(&str, f64); 2] = [("single", 89.0), ("double", 183.0)];
const SIDES: std::ops::RangeInclusive<f64> = 60.0..=1000.0;

/// The title, size and layout of the figures, and the classes' names and order in them.
///
/// ```
/// let classes = ["f", "m"].map(String::from);
/// let mut options = cmggm::study::FigureOptions::default();
/// options.set("figure_size", "89x120", &classes)?;
/// options.set("class_names", "f=Women,m=Men", &classes)?;
/// assert!(options.set("compare", "f,x", &classes).is_err());
/// # Ok::<(), cmggm::study::FigureOptionError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FigureOptions {
    title: Option<String>,
    size: Option<Size>,
    dpi: Option<u64>,
    seed: Option<u64>,
    most_variables: Option<u64>,
    class_order: Vec<String>,
    renamings: Vec<Renaming>,
    /// Empty, or two.
    compared: Vec<String>,
}

/// In millimetres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Size {
    pub width: f64,
    /// Absent if each figure chooses its own.
    pub height: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
struct Renaming {
    class: String,
    shown: String,
}

/// Why a figure option was refused.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct FigureOptionError(Message);

impl Explain for FigureOptionError {
    fn message(&self) -> Message {
        self.0.clone()
    }
}

/// A value, or why the text is none.
type Parsed<T> = Result<T, String>;

impl FigureOptions {
    /// The options that [`set`](Self::set) knows.
    pub const SETTINGS: [Setting; 8] = [
        Setting::Title,
        Setting::FigureSize,
        Setting::Dpi,
        Setting::FigureSeed,
        Setting::FigureVariables,
        Setting::ClassOrder,
        Setting::ClassNames,
        Setting::Compare,
    ];

    /// Sets an option by its name, with hyphens or underscores. Empty text restores its default. Classes go by
    /// their names in the data, which are `classes`.
    pub fn set(&mut self, name: &str, text: &str, classes: &[String]) -> Result<(), FigureOptionError> {
        let setting = Self::SETTINGS.into_iter().find(|setting| setting.name() == name.replace('_', "-"));
        let setting = setting.ok_or_else(|| {
            let known = Self::SETTINGS.map(Setting::name).join(", ");
            FigureOptionError(format!("there is no figure option {name:?}; the options are {known}").into())
        })?;
        self.parse(setting, text.trim(), classes).map_err(|why| {
            let given = format!("{text:?}");
            FigureOptionError(message!("invalid value {given} for ", setting, ": {why}"))
        })
    }

    fn parse(&mut self, setting: Setting, text: &str, classes: &[String]) -> Parsed<()> {
        let given = Some(text).filter(|text| !text.is_empty());
        let whole = |least, most| given.map(|text| whole_number(text, least, most)).transpose();
        match setting {
            Setting::Title => self.title = given.map(String::from),
            Setting::FigureSize => self.size = given.map(Size::parse).transpose()?,
            Setting::Dpi => self.dpi = whole(30, 1200)?,
            Setting::FigureSeed => self.seed = whole(0, u64::MAX)?,
            Setting::FigureVariables => self.most_variables = whole(2, 500)?,
            Setting::ClassOrder => self.class_order = class_list(text, classes)?,
            Setting::ClassNames => self.renamings = renamings(text, classes)?,
            _ => match class_list(text, classes)? {
                two if matches!(two.len(), 0 | 2) => self.compared = two,
                _ => return Err("name two classes, with a comma between them".into()),
            },
        }
        Ok(())
    }

    /// The text that gives an option its value, or `None` if it was not set.
    pub fn get(&self, setting: Setting) -> Option<String> {
        let number = |value: Option<u64>| value.map(|value| value.to_string());
        let renaming = |Renaming { class, shown }: &Renaming| format!("{class}={shown}");
        match setting {
            Setting::Title => self.title.clone(),
            Setting::FigureSize => self.size.map(Size::text),
            Setting::Dpi => number(self.dpi),
            Setting::FigureSeed => number(self.seed),
            Setting::FigureVariables => number(self.most_variables),
            Setting::ClassOrder => join_list(&self.class_order),
            Setting::ClassNames => join_list(&self.renamings.iter().map(renaming).collect_vec()),
            Setting::Compare => join_list(&self.compared),
            _ => None,
        }
    }

    /// The options that were set, with their text.
    pub fn given(&self) -> impl Iterator<Item = (Setting, String)> {
        Self::SETTINGS.into_iter().filter_map(|setting| Some((setting, self.get(setting)?)))
    }

    /// These options, and those of `earlier` that are not set here.
    pub(crate) fn or(self, earlier: Self) -> Self {
        fn list<T>(own: Vec<T>, earlier: Vec<T>) -> Vec<T> {
            if own.is_empty() { earlier } else { own }
        }
        Self {
            title: self.title.or(earlier.title),
            size: self.size.or(earlier.size),
            dpi: self.dpi.or(earlier.dpi),
            seed: self.seed.or(earlier.seed),
            most_variables: self.most_variables.or(earlier.most_variables),
            class_order: list(self.class_order, earlier.class_order),
            renamings: list(self.renamings, earlier.renamings),
            compared: list(self.compared, earlier.compared),
        }
    }

    pub(crate) fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    pub(crate) fn untitled(&self) -> Self {
        Self { title: None, ..self.clone() }
    }

    pub(crate) fn size(&self) -> Size {
        self.size.unwrap_or(Size { width: COLUMNS[1].1, height: None })
    }

    pub(crate) fn dpi(&self) -> f64 {
        self.dpi.unwrap_or(300) as f64
    }

    pub(crate) fn seed(&self) -> u64 {
        self.seed.unwrap_or(1)
    }

    pub(crate) fn most_variables(&self) -> usize {
        self.most_variables.unwrap_or(120) as usize
    }

    /// The places of `classes` in the order for display: those that were named, then the rest.
    pub(crate) fn order(&self, classes: &[String]) -> Vec<usize> {
        places(&self.class_order, classes).chain(0..classes.len()).unique().collect()
    }

    pub(crate) fn shown_name<'a>(&'a self, class: &'a str) -> &'a str {
        shown_name(&self.renamings, class)
    }

    /// The places of the two classes whose differences are wanted, unless those of all are.
    pub(crate) fn compared(&self, classes: &[String]) -> Option<[usize; 2]> {
        places(&self.compared, classes).collect_array()
    }
}

impl Size {
    fn parse(text: &str) -> Parsed<Self> {
        let side = |text: &str| {
            let named = COLUMNS.iter().find(|(name, _)| text.trim() == *name).map(|&(_, width)| width);
            let length = named.or_else(|| text.trim().trim_end_matches("mm").trim().parse().ok());
            length.filter(|length| SIDES.contains(length)).ok_or_else(|| {
                let (least, most) = (SIDES.start(), SIDES.end());
                format!("give single, double, a width, or a width and a height as in 120x90, from {least} to {most} mm")
            })
        };
        match text.to_lowercase().split_once(['x', '×']) {
            Some((width, height)) => Ok(Self { width: side(width)?, height: Some(side(height)?) }),
            None => Ok(Self { width: side(&text.to_lowercase())?, height: None }),
        }
    }

    fn text(self) -> String {
        let named = COLUMNS.iter().find(|&&(_, width)| width == self.width && self.height.is_none());
        named
            .map_or_else(|| [self.width].iter().chain(&self.height).join("x"), |(name, _)| (*name).to_owned())
    }
}

fn places<'a>(names: &'a [String], classes: &'a [String]) -> impl Iterator<Item = usize> + 'a {
    names.iter().filter_map(|name| classes.iter().position(|class| class == name))
}

fn shown_name<'a>(renamings: &'a [Renaming], class: &'a str) -> &'a str {
    renamings.iter().find(|renaming| renaming.class == class).map_or(class, |renaming| &renaming.shown)
}

fn whole_number(text: &str, least: u64, most: u64) -> Parsed<u64> {
    let number = text.parse().ok().filter(|number| (least..=most).contains(number));
    number.ok_or_else(|| format!("give a whole number from {least} to {most}"))
}

fn known(classes: &[String]) -> String {
    format!("the classes are {}", listed(classes.iter().map(|class| format!("{class:?}")), 8))
}

fn once_each<'a>(names: impl Iterator<Item = &'a str>, fault: &str) -> Parsed<()> {
    names.duplicates().next().map_or(Ok(()), |name| Err(format!("{name:?} {fault}")))
}

fn class_list(text: &str, classes: &[String]) -> Parsed<Vec<String>> {
    let names = split_list(text);
    if let Some(unknown) = names.iter().find(|name| !classes.contains(name)) {
        return Err(format!("there is no class {unknown:?}; {}", known(classes)));
    }
    once_each(names.iter().map(String::as_str), "is listed twice")?;
    Ok(names)
}

fn renamings(text: &str, classes: &[String]) -> Parsed<Vec<Renaming>> {
    // Either name may hold an equals sign, so the longest class that fits decides where to split.
    let renaming = |entry: &String| {
        let splits = entry.rmatch_indices('=').map(|(at, _)| (entry[..at].trim(), entry[at + 1..].trim()));
        let mut splits = splits.map(|(class, shown)| Renaming { class: class.into(), shown: shown.into() });
        let found = splits.find(|split| classes.contains(&split.class) && !split.shown.is_empty());
        found.ok_or_else(|| format!("{entry:?} is not CLASS=NAME; {}", known(classes)))
    };
    let renamings: Vec<_> = split_list(text).iter().map(renaming).try_collect()?;
    once_each(renamings.iter().map(|renaming| renaming.class.as_str()), "is renamed twice")?;
    once_each(classes.iter().map(|class| shown_name(&renamings, class)), "would be the name of two classes")?;
    Ok(renamings)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn classes() -> [String; 3] {
        ["a", "dose=5", "x, y"].map(String::from)
    }

    #[test]
    fn every_option_reads_back_and_can_be_cleared() {
        let texts = ["T", "120x90.5", "600", "7", "40", r#""x, y",a"#, "dose=5=Five (n=30)", "dose=5,a"];
        let mut options = FigureOptions::default();
        for (setting, text) in FigureOptions::SETTINGS.into_iter().zip(texts) {
            options.set(setting.name(), text, &classes()).unwrap();
        }
        assert_eq!(options.given().map(|(_, text)| text).collect_vec(), texts);
        assert_eq!((options.order(&classes()), options.compared(&classes())), (vec![2, 0, 1], Some([1, 0])));
        assert_eq!((options.shown_name("dose=5"), options.shown_name("a")), ("Five (n=30)", "a"));
        assert_eq!(FigureOptions::default().or(options.clone()), options);
        for setting in FigureOptions::SETTINGS {
            options.set(setting.name(), "", &classes()).unwrap();
        }
        assert_eq!(options, FigureOptions::default());
    }

    #[test]
    fn a_refusal_says_what_would_do() {
        for (name, text, expected) in [
            ("figure-size", "7", "from 60 to 1000 mm"),
            ("figure_size", "nanx80", "as in 120x90"),
            ("dpi", "0", "from 30 to 1200"),
            ("class-order", "a,b", r#"there is no class "b"; the classes are "a", "dose=5""#),
            ("class-names", "a", "is not CLASS=NAME"),
            ("class-names", "a=dose=5", "would be the name of two classes"),
            ("compare", "a", "name two classes"),
            ("compare", "a,a", "listed twice"),
            ("colour", "red", "the options are title, figure-size"),
        ] {
            let error = FigureOptions::default().set(name, text, &classes()).unwrap_err().to_string();
            assert!(error.contains(expected), "{error}");
        }
    }
}

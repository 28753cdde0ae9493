//! The form for writing figures, whose answers the session remembers.

use std::iter::once;

use itertools::Itertools;

use super::export_form::ExportField;
use crate::advice::Setting;
use crate::study::{FigureKind, FigureOptions, Format, Session};
use crate::tui::widgets::form::{Form, Invalid};
use crate::tui::wording::worded;

struct Look {
    setting: Setting,
    label: &'static str,
    help: &'static str,
}

#[rustfmt::skip]
const LOOKS: [Look; FigureOptions::SETTINGS.len()] = [
    Look { setting: Setting::Title, label: "Title", help: "Above each figure. Empty for none." },
    Look { setting: Setting::FigureSize, label: "Size", help: "single or double for a journal's 89 or 183 mm, or a width and perhaps a height in mm, as in 120x90. Empty for double." },
    Look { setting: Setting::ClassNames, label: "Class names", help: "Other names to show, as in f=Women,m=Men." },
    Look { setting: Setting::ClassOrder, label: "Class order", help: "The classes to show first, by their names in the data, with commas between them." },
    Look { setting: Setting::Compare, label: "Compare", help: "Two classes with a comma between them, for their differences alone. Empty for all." },
    Look { setting: Setting::FigureVariables, label: "Most variables", help: "A larger network shows its strongest part. Empty for 120." },
    Look { setting: Setting::FigureSeed, label: "Layout seed", help: "Another whole number gives another layout. Empty for 1." },
    Look { setting: Setting::Dpi, label: "Dots per inch", help: "The resolution of PNG files. Empty for 300." },
];

/// Adds the fields for figures to a form that has the folder.
pub fn fill(form: Form<ExportField>, options: &FigureOptions) -> Form<ExportField> {
    let form = [Format::Pdf, Format::Png, Format::Svg].into_iter().fold(form, |form, format| {
        form.with_switch(
            ExportField::Format(format),
            format.name(),
            format == Format::Pdf,
            format.description(),
        )
    });
    let kinds = once(None).chain(FigureKind::ALL.iter().copied().map(Some)).collect_vec();
    let name = |kind: Option<FigureKind>| kind.map_or("all", FigureKind::name);
    let help = "One figure, or all that there is a result for.";
    let form = form.with_choice(ExportField::Figures, "Figures", &kinds, name, None, help);
    LOOKS.iter().fold(form, |form, &Look { setting, label, help }| {
        form.with_text(ExportField::Look(setting), label, options.get(setting).unwrap_or_default(), help)
    })
}

/// The session's options, with those that the form has fields for.
pub fn read(form: &Form<ExportField>, session: &Session) -> Result<FigureOptions, Invalid<ExportField>> {
    let mut options = session.figures.clone();
    for Look { setting, .. } in LOOKS {
        let field = ExportField::Look(setting);
        if form.has(field) {
            options
                .set(setting.name(), form.text(field), &session.classes)
                .map_err(|error| Invalid::new(field, worded(error)))?;
        }
    }
    Ok(options)
}

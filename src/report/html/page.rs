//! The page around the sections, and the pieces of HTML they share. Arguments are HTML already.

use std::io::{self, Write};

pub struct Section {
    pub title: String,
    /// A sentence or two on how to read the body.
    pub lead: String,
    pub body: String,
}

pub fn write(out: &mut dyn Write, title: &str, heading: &str, sections: &[Section]) -> io::Result<()> {
    let links: String = sections
        .iter()
        .enumerate()
        .map(|(id, section)| format!(r##"<a href="#s{id}">{}</a>"##, section.title))
        .collect();
    writeln!(
        out,
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8"/>
<meta name="viewport" content="width=device-width, initial-scale=1"/>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"/>
<title>{title} · cmggm</title>
<style>{}</style>
</head>
<body>
<header><p class="kicker">Joint Gaussian graphical model</p><h1>{title}</h1>{heading}<nav>{links}</nav></header>"#,
        include_str!("style.css")
    )?;
    for (id, Section { title, lead, body }) in sections.iter().enumerate() {
        writeln!(out, r#"<section id="s{id}"><h2>{title}</h2><p class="lead">{lead}</p>{body}</section>"#)?;
    }
    writeln!(out, "</body>\n</html>")
}

pub fn figure(caption: &str, picture: &str) -> String {
    format!("<figure><figcaption>{caption}</figcaption>{picture}</figure>")
}

/// Figures side by side, as many as fit at `least_width` pixels each.
pub fn side_by_side(least_width: u32, figures: impl IntoIterator<Item = String>) -> String {
    format!(r#"<div class="row" style="--least:{least_width}px">{}</div>"#, String::from_iter(figures))
}

/// Each of `rows` is a run of cells.
pub fn table(header: impl IntoIterator<Item = String>, rows: impl IntoIterator<Item = String>) -> String {
    let header: String = header.into_iter().map(|title| format!("<th>{title}</th>")).collect();
    let rows: String = rows.into_iter().map(|cells| format!("<tr>{cells}</tr>\n")).collect();
    format!(
        r#"<div class="scroll"><table><thead><tr>{header}</tr></thead><tbody>{rows}</tbody></table></div>"#
    )
}

pub fn cell(content: impl std::fmt::Display) -> String {
    format!("<td>{content}</td>")
}

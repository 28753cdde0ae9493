//! Tables with a row per gene or other feature, as cBioPortal, featureCounts, HTSeq, STAR and their like write them.

use itertools::Itertools;

use super::Layout;
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::note::quoted_few;
use crate::data::read::number::is_numeric;
use crate::data::read::reading::Reading;
use crate::data::read::sheet::Sheet;
use crate::data::read::titles::{is_among, squeezed, words};

/// The reads that went to no gene. Like the lists below, it holds names as `squeezed` leaves them.
const SUMMARIES: &str = "nofeature ambiguous toolowaqual notaligned alignmentnotunique \
                         nunmapped nmultimapping nnofeature nambiguous unmapped unintegrated";
/// What tables say about a feature, beside its samples.
const DESCRIPTIONS: &str = "entrez entrezgene entrezid geneid taxid ncbi chr chrom chromosome seqnames cytoband start end stop \
    chromstart chromend startposition endposition pos position mapinfo strand length genelength exonlength \
    effectivelength efflength width gc gccontent score confidence pvalue pval padj adjpval qvalue fdr logfc \
    log2fc log2foldchange foldchange lfcse basemean aveexpr logcpm mz rowmz mzmed mzmin mzmax averagemz rt rtmed \
    rtmin rtmax npeaks retentiontime rowretentiontime retentionindex ri mass molweight mw charge pubchem \
    total sum mean average median sd variance index";
/// Titles that give a file away, and what it is.
const SIGNATURES: [(&str, &str); 3] = [
    ("geneid chr start end strand length", "a featureCounts table"),
    ("hugosymbol entrezgeneid", "a cBioPortal table"),
    ("compositeelementref", "a cBioPortal table"),
];

/// A counter's file for one sample: the titles that start it, and the fields that count, the default first.
const ONE_SAMPLE: [(&str, &[&str]); 4] = [
    (
        "geneid genename genetype unstranded",
        &[
            "unstranded",
            "stranded_first",
            "stranded_second",
            "tpm_unstranded",
            "fpkm_unstranded",
            "fpkm_uq_unstranded",
        ],
    ),
    ("name length effectivelength tpm", &["NumReads", "TPM"]),
    ("targetid length efflength estcounts", &["est_counts", "tpm"]),
    ("geneid transcriptids length effectivelength", &["expected_count", "TPM", "FPKM"]),
];
/// The columns of STAR's own file, which has no header.
const STRANDS: [&str; 3] = ["unstranded", "stranded_first", "stranded_second"];

fn is_summary(name: &str) -> bool {
    // R puts an X before a leading underscore, and a plain "ambiguous" may well be a variable.
    let bare = name.strip_prefix("X_").unwrap_or(name);
    (name.contains('_') || name.starts_with("UN")) && is_among(&squeezed(bare), SUMMARIES)
}

fn starts_with(titles: &[&str], signature: &str) -> bool {
    titles.iter().take(signature.split(' ').count()).map(|title| squeezed(title)).eq(signature.split(' '))
}

/// The sample takes the file's name, under which a sample sheet can list it.
pub fn one_sample(sheet: &Sheet, reading: &mut Reading) -> Result<Option<Layout>> {
    let (grid, origin) = (&sheet.grid, &sheet.origin);
    let first = usize::from(grid.cell(0, 0).starts_with('#'));
    let titles = grid.cells(first).collect_vec();
    let (header, fields) = match titles[..] {
        ["N_unmapped", all, forward, reverse] if all == forward && all == reverse => {
            (None, STRANDS.into_iter().zip(1..).collect_vec())
        }
        [_, count] if is_numeric(count) && is_summary(grid.cell(grid.row_count() - 1, 0)) => {
            (None, vec![("count", 1)])
        }
        _ => match ONE_SAMPLE.iter().find(|(signature, _)| starts_with(&titles, signature)) {
            Some((_, fields)) => {
                let position =
                    |&field: &&'static str| Some((field, titles.iter().position(|&title| title == field)?));
                (Some(first), fields.iter().filter_map(position).collect())
            }
            None => return Ok(None),
        },
    };
    if fields.is_empty() {
        return Ok(None);
    }
    if reading.spec.sample_sheet.is_none() || !reading.spec.transpose {
        let problem = message!(
            "this file holds the counts of one sample; name the files of all samples, with ",
            Setting::Transpose,
            " and a ",
            Setting::SampleSheet,
            " that gives each its class"
        );
        return Err(DataError::at(origin, problem));
    }
    let mut layout = Layout::new(header, first + usize::from(header.is_some())..grid.row_count());
    let chosen =
        layout.choose_field(&fields.iter().map(|&(field, _)| field).collect_vec(), origin, reading)?;
    let column = fields[chosen].1;
    layout.unchosen.extend((1..titles.len()).filter(|&other| other != column));
    layout.renamed.insert(column, sample_name(sheet));
    layout.variable_names = vec![0];
    Ok(Some(layout))
}

/// Counters add an ending of their own, or write files of one name into a folder per sample.
fn sample_name(sheet: &Sheet) -> String {
    const ENDINGS: [&str; 5] =
        ["ReadsPerGene.out", "rna_seq.augmented_star_gene_counts", ".genes", "quant", "abundance"];
    let name = ENDINGS.iter().find_map(|ending| sheet.class.strip_suffix(ending)).unwrap_or(&sheet.class);
    let folder = std::path::Path::new(&sheet.origin).parent().and_then(|folder| folder.file_name()?.to_str());
    Some(name.trim_end_matches(['_', '.', '-']))
        .filter(|name| !name.is_empty())
        .or(folder)
        .unwrap_or(&sheet.class)
        .to_owned()
}

pub fn set_aside_descriptions(sheet: &Sheet, layout: &mut Layout, reading: &mut Reading) -> Result<()> {
    let titles = layout.titles(sheet);
    let kind =
        SIGNATURES.iter().find(|(signature, _)| starts_with(&titles, signature)).map(|&(_, kind)| kind);
    layout.turned_kind = layout.turned_kind.or(kind);
    if !reading.spec.transpose && kind.is_none() {
        layout.describing.extend(titles.iter().positions(|title| is_summary(title)));
        // mothur's shared file has a row per sample.
        if starts_with(&titles, "label group numotus") {
            layout.describing.extend(0..3);
        }
        return Ok(());
    }
    // Where the file itself says which columns describe, a sample may have any name.
    if layout.variable_names.is_empty() && !reading.spec.covariance {
        layout.describing.extend(titles.iter().positions(|title| describes_a_feature(title)));
    }
    if kind.is_some() {
        // cBioPortal leaves the symbol out where a gene has none.
        layout.variable_names = if squeezed(titles[0]) == "hugosymbol" { vec![0, 1] } else { vec![0] };
    }

    let grid = &sheet.grid;
    let summaries = layout.body.extract_if(.., |row| is_summary(grid.cell(*row, 0))).collect_vec();
    // Old versions of HTSeq write this one like a gene's name.
    let plain = layout.body.extract_if(.., |row| !summaries.is_empty() && grid.cell(*row, 0) == "ambiguous");
    let names = quoted_few(summaries.iter().copied().chain(plain).map(|row| grid.cell(row, 0)));
    if !names.is_empty() {
        reading.inform(format!("{}: set aside {names} (reads that went to no gene)", sheet.origin));
    }
    Ok(())
}

/// Unlike "ID_7" or "Patient ID 3", which name samples.
fn describes_a_feature(title: &str) -> bool {
    let is_identifier = words(title).last().is_some_and(|word| is_among(word, "id ids"))
        && !title.contains(|letter: char| letter.is_ascii_digit());
    is_identifier || is_among(&squeezed(title), DESCRIPTIONS)
}

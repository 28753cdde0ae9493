//! The method in words that can go into a paper.

use itertools::Itertools;

use super::findings::{Findings, Sampling};
use super::sample::CLIP;
use super::words::percent;
use crate::text::counted;

impl Findings {
    /// A paragraph for the methods section of a paper. It cites the [`references`](Self::references).
    pub fn methods(&self) -> String {
        self.method_parts().into_iter().map(|(sentence, _)| sentence).join(" ")
    }

    /// The works that [`methods`](Self::methods) cites, in alphabetical order.
    pub fn references(&self) -> Vec<&'static str> {
        self.method_parts().into_iter().flat_map(|(_, works)| works).copied().sorted().dedup().collect()
    }

    fn method_parts(&self) -> Vec<(String, &'static [&'static str])> {
        let (variables, rows) = (self.variables.len(), self.samples.iter().join(", "));
        let (classes, version) = (counted(self.classes.len(), "class"), env!("CARGO_PKG_VERSION"));
        let (edge_rate, rate, permutations) = (percent(self.edge_fdr), percent(self.fdr), self.permutations);
        let clipped = format!(
            "Variables were standardized within each class and clipped at {CLIP} standard deviations."
        );
        let (variances, moved) = match self.sampling {
            Sampling::Gaussian => (
                "Only covariance matrices were available, so variances assume independent Gaussian rows."
                    .into(),
                String::new(),
            ),
            Sampling::Rows { .. } => (
                format!("{clipped} Variances were estimated from fourth moments."),
                "the rows' labels".into(),
            ),
            Sampling::Units { count, paired, .. } => (
                format!("{clipped} Variances were robust to dependence within each of the {count} units."),
                format!(
                    "the labels of whole units{}",
                    if paired { ", and within units that are in several classes" } else { "" }
                ),
            ),
            Sampling::Blocks { rows, .. } => (
                format!(
                    "{clipped} Variances were robust to dependence within and between neighbouring runs of {rows} rows."
                ),
                "the labels of whole runs".into(),
            ),
        };
        let mut parts: Vec<(String, &[&str])> = vec![
            (format!("Networks of partial correlations among {variables} variables were estimated in {classes} (n = {rows}) with cmggm {version}."), &[]),
            ("Each variable was regressed on the others by the scaled lasso (Sun and Zhang, 2012), and partial correlations were de-biased from the residuals (Liu, 2013), with 95% intervals on Fisher's scale.".into(), &[SUN, LIU]),
            (variances, &[]),
            (format!("Edges were selected at a false discovery rate of {edge_rate} (Benjamini and Hochberg, 1995)."), &[BENJAMINI]),
        ];
        if self.tests.is_none() {
            return parts;
        }
        parts.push((format!("Each pair was tested for a difference between the classes by Cochran's Q (compare Xia, Cai and Cai, 2015), weighted by the pooled evidence that it is an edge (Genovese, Roeder and Wasserman, 2006), at a false discovery rate of {rate}; where it did not differ, the classes' evidence for the edge was pooled."), &[XIA, GENOVESE]));
        parts.push(match self.sampling {
            Sampling::Gaussian => ("P-values came from the χ² distribution, and whole networks were compared by their highest score, with Bonferroni's correction for the pairs and Holm's for the classes.".into(), &[]),
            _ => (format!("P-values came from {permutations} permutations of {moved}, pooled over the pairs. Whole networks were compared by the highest and the summed score, with step-down correction for the comparisons of two classes (Westfall and Young, 1993)."), &[WESTFALL]),
        });
        parts.push(("The strength of each variable and of the whole network (van Borkulo et al., 2023) was compared in the same way, over the edges of the pooled classes.".into(), &[BORKULO]));
        parts
    }
}

const BENJAMINI: &str = "Benjamini, Y. and Hochberg, Y. (1995). Controlling the false discovery rate: a practical and powerful approach to multiple testing. Journal of the Royal Statistical Society B, 57, 289–300.";
const BORKULO: &str = "van Borkulo, C. D. et al. (2023). Comparing network structures on three aspects: a permutation test. Psychological Methods, 28, 1273–1285.";
const GENOVESE: &str = "Genovese, C. R., Roeder, K. and Wasserman, L. (2006). False discovery control with p-value weighting. Biometrika, 93, 509–524.";
const LIU: &str = "Liu, W. (2013). Gaussian graphical model estimation with false discovery rate control. Annals of Statistics, 41, 2948–2978.";
const SUN: &str =
    "Sun, T. and Zhang, C.-H. (2012). Scaled sparse linear regression. Biometrika, 99, 879–898.";
const WESTFALL: &str = "Westfall, P. H. and Young, S. S. (1993). Resampling-Based Multiple Testing. Wiley.";
const XIA: &str = "Xia, Y., Cai, T. and Cai, T. T. (2015). Testing differential networks with applications to the detection of gene-gene interactions. Biometrika, 102, 247–266.";

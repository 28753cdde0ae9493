//! An estimate small enough to check on paper.

use ndarray::Array2;

use crate::model::Estimate;

/// Three classes and five variables, with one edge of each kind, 4 on the diagonal, and the last variable alone.
pub fn estimate() -> Estimate {
    let edges = [
        (0, 1, [-1.5, -1.5, -1.5]),
        (1, 2, [2.0, -1.0, 1.0]),
        (0, 2, [0.5, 0.5, 0.0]),
        (2, 3, [0.0, 0.0, -1.0]),
    ];
    let matrices = [0, 1, 2].map(|class| {
        let mut matrix = Array2::eye(5) * 4.0;
        for (row, col, values) in edges {
            matrix[[row, col]] = values[class];
            matrix[[col, row]] = values[class];
        }
        matrix
    });
    Estimate::from_dense(&matrices).unwrap()
}

//! Transforms that learn from the data, on all rows and on folds.

use ndarray::array;

use super::*;

const DOCUMENTS: &str = "\
cats\tpurr purr nap the
dogs\tbark the the nap
cats\tthe nap nap nap whisker
dogs\t
cats\tpurr the the bark
dogs\tbark bark purr the
";
const TERMS: &str = "--transform log-entropy --min-documents 2";

fn correlations(covariance: &Array2<f64>) -> Array2<f64> {
    Array2::from_shape_fn(covariance.dim(), |(i, j)| {
        covariance[[i, j]] / (covariance[[i, i]] * covariance[[j, j]]).sqrt()
    })
}

/// Σ q log q over the shares q of a term's total, by hand.
fn weight(shares: &[f64], documents: f64) -> f64 {
    1.0 + shares.iter().map(|share| share * share.ln()).sum::<f64>() / documents.ln()
}

#[test]
fn standardize_gives_each_class_its_correlation_matrix() {
    for ddof in [0, 1] {
        let data = read(CLEAN, &format!("--group group --transform standardize --ddof {ddof}"));
        for class in 0..2 {
            assert_close(
                &matrix(&data.covariances, class),
                &correlations(&matrix(&clean().covariances, class)),
                1e-14,
            );
        }
    }
}

#[test]
fn nonparanormal_correlates_the_normal_scores_of_the_ranks() {
    // Φ⁻¹ of 0.8, 0.7 and 0.6, from tables.
    let (high, tied, low) = (0.841_621_233_572_914, 0.524_400_512_708_041, 0.253_347_103_135_800);
    let scores = array![[-high, tied], [-low, -high], [low, tied], [high, -low]];
    for text in ["a,b\n1,9\n2.5,3\n3,9\n4,5\n", "a,b\n-70,1e9\n0.1,3\n0.2,1e9\n4000,3.5\n"] {
        let data = read(text, "--transform nonparanormal");
        assert_close(&matrix(&data.covariances, 0), &correlations(&covariance_of(&scores)), 1e-12);
    }
}

#[test]
fn log_entropy_keeps_the_heaviest_terms_that_vary_in_every_class() {
    let data = read(DOCUMENTS, TERMS);
    assert_eq!(data.covariances.classes(), ["cats", "dogs"]);
    assert_eq!(data.covariances.variables(), ["nap", "bark", "purr", "the"]);

    let (nap, bark) = (weight(&[0.2, 0.2, 0.6], 6.0), weight(&[0.25, 0.25, 0.5], 6.0));
    let cats = array![[nap * 2f64.ln(), 0.0], [nap * 4f64.ln(), 0.0], [0.0, bark * 2f64.ln()]];
    assert_close(
        &matrix(&read(DOCUMENTS, &format!("{TERMS} --top 2")).covariances, 0),
        &covariance_of(&cats),
        1e-14,
    );
    assert_refused(DOCUMENTS, "--transform log-entropy --min-documents 4", &["only one variable, \"the\""]);
    assert_refused(DOCUMENTS, "--transform log-entropy", &["20 documents", "--min-documents"]);
    assert_refused(DOCUMENTS, "", &["--transform log-entropy"]);
}

#[test]
fn documents_in_other_forms() {
    let expected = read(DOCUMENTS, TERMS);
    for text in [
        DOCUMENTS.replace("\t\n", "\n"),
        DOCUMENTS.replace('\n', "\r\n\r\n"),
        format!("label\ttext\n{DOCUMENTS}"),
    ] {
        assert_same(&read(text, TERMS), &expected);
    }
    let accents = DOCUMENTS.replacen("nap", "na\u{301}p", 2).replace("nap", "náp");
    assert_same_numbers(&read(accents, TERMS), &expected);
    let (early, late) = DOCUMENTS.split_at(DOCUMENTS.find("cats\tpurr the").unwrap());
    assert_same(
        &Files::new().with("a.txt", early).with("b.txt", late).load(&format!("a.txt b.txt {TERMS}")),
        &expected,
    );
    let counts = "g,bark,nap,purr,the,whisker\ncats,0,1,2,1,0\ndogs,1,1,0,2,0\ncats,0,3,0,1,1\ndogs,0,0,0,0,0\ncats,1,0,1,2,0\ndogs,2,0,1,1,0";
    assert_same(&read(counts, &format!("{TERMS} --group g")), &expected);
}

#[test]
fn a_fold_learns_its_transforms_from_the_training_rows_alone() {
    let text = "a,b\n1,9\n100,-40\n2,3\n4,8\n-50,70\n7,4\n";
    let (training, alone) = ([vec![0, 2, 3, 5]], "a,b\n1,9\n2,3\n4,8\n7,4\n");
    for flags in ["", "--transform standardize", "--transform nonparanormal"] {
        let data = read(text, flags);
        let expected = matrix(&read(alone, flags).covariances, 0);
        assert_eq!(matrix(&data.split(&training).unwrap().training, 0), expected);
        assert_eq!(matrix(&data.subsample(&training).unwrap(), 0), expected);
    }

    let held_out = read(text, "--transform standardize").split(&training).unwrap().held_out.unwrap();
    let spreads = matrix(&read(alone, "").covariances, 0).diag().mapv(f64::sqrt);
    assert_close(
        &matrix(&held_out, 0),
        &covariance_of(&(array![[100.0, -40.0], [-50.0, 70.0]] / spreads)),
        1e-13,
    );
    assert!(read(text, "").split(&[vec![0, 1, 2, 3, 4]]).unwrap().held_out.is_none());
}

#[test]
fn a_fold_learns_term_weights_from_the_training_documents_alone() {
    let training = read(DOCUMENTS, &format!("{TERMS} --top 2")).subsample(&[vec![0, 1], vec![1, 2]]).unwrap();
    let nap = weight(&[0.25, 0.75], 4.0);
    assert_close(
        &training.submatrix(0, &[0]),
        &covariance_of(&array![[nap * 2f64.ln()], [nap * 4f64.ln()]]),
        1e-14,
    );
}

//! What the packages' own tests cannot reach.

use super::failure::as_guest;
use super::*;

#[test]
fn a_panic_on_any_thread_is_a_failure() {
    let outcome = as_guest(Some(2), |_| Ok(rayon::join(|| 1, || -> u8 { panic!("on purpose") })));
    let failure = outcome.unwrap_err();
    assert_eq!(failure.cause, Cause::Internal);
    assert!(failure.text.ends_with("on purpose"), "{failure}");
}

#[test]
#[cfg(feature = "cli")]
fn every_flag_of_a_subcommand_is_an_argument_of_its_function() {
    use clap::CommandFactory;

    const OF_PROGRAMS: [&str; 8] = ["data", "demo", "figures", "format", "json", "out", "resume", "shard"];
    let of_figures = crate::study::FigureOptions::SETTINGS.map(|setting| setting.name());
    for function in ["fit", "sweep", "stability", "infer"] {
        let program = crate::cli::Program::command();
        let flags =
            program.find_subcommand(function).unwrap().get_arguments().filter_map(|flag| flag.get_long());
        let is_unknown = |flag: &&str| {
            let arguments = vec![(flag.replace('-', "_"), Argument::Text("1".into()))];
            let request =
                Request::new(Language::R, function, Data::Files(vec!["data.csv".into()]), arguments);
            request.is_err_and(|failure| failure.cause == Cause::UnknownArgument)
        };
        assert!(is_unknown(&"nonsense"));
        let missing =
            flags.filter(|flag| !OF_PROGRAMS.contains(flag) && !of_figures.contains(flag)).filter(is_unknown);
        assert_eq!(Vec::from_iter(missing), [""; 0], "{function} lacks them; see request.rs");
    }
}

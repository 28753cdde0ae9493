//! Tips for usage errors that come from habits of other programs.

use std::ffi::OsString;
use std::path::Path;

use clap::Parser;
use clap::error::{ContextKind, ContextValue, Error};

/// Parses the program's arguments, or ends the process with the error.
pub fn parse_or_exit<P: Parser>(words: Vec<OsString>) -> P {
    P::try_parse_from(words).unwrap_or_else(|mut error| {
        if let Some(tip) = tip(&error) {
            error.remove(ContextKind::SuggestedValue);
            error.remove(ContextKind::SuggestedArg);
            error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
        }
        error.exit()
    })
}

fn tip(error: &Error) -> Option<&'static str> {
    let text = |kind| error.get(kind).map(|value| value.to_string().to_lowercase()).unwrap_or_default();
    let (flag, value) = (text(ContextKind::InvalidArg), text(ContextKind::InvalidValue));
    match (flag.split([' ', '=']).next()?, value.as_str()) {
        ("--penalty", "fused" | "fgl") => Some(
            "JGL's \"fused\" is --penalty clustered --fuse-diagonal --ddof 0; GGLasso's is --penalty sequential",
        ),
        ("--lambda" | "--lambda1" | "--lambda2" | "--rho", _) => Some(
            "lambda1 and glasso's rho are --mu1, and lambda2 is --mu2; docs/migrating.md lists the defaults that differ",
        ),
        _ => {
            let word = error.get(ContextKind::InvalidSubcommand)?.to_string();
            Path::new(&word).is_file().then_some("put a command before the file, as in: cmggm fit FILE")
        }
    }
}

//! `blocks.csv`: the block of each variable.

use std::io::{self, Write};

use super::table::cells;
use crate::model::Partition;

pub fn write(out: &mut dyn Write, variables: &[String], partition: &Partition) -> io::Result<()> {
    let variables = cells(variables);
    writeln!(out, "variable,block,size")?;
    for (number, members) in (1..).zip(partition.blocks()) {
        members
            .iter()
            .try_for_each(|&variable| writeln!(out, "{},{number},{}", variables[variable], members.len()))?;
    }
    Ok(())
}

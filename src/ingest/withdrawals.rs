//! A mistake must not leave public, or make public again, what was meant to be withdrawn.

use std::collections::HashSet;

use anyhow::{Result, bail};

use super::ledger::Ledger;
use super::{Fault, Finding, Survey};
use crate::layout::Layout;
use crate::model::{DocId, Standing};

/// The layout file's withdrawals that name no document, present or past.
pub(super) fn unmatched(layout: &Layout, survey: &Survey, ledger: &Ledger) -> Vec<Finding> {
    let is_known = |id: &DocId| {
        let present = survey.documents.iter().map(|(_, gathered)| &gathered.document.id);
        present.chain(ledger.0.iter().map(|row| &row.id)).any(|other| {
            other.publisher == id.publisher && other.local.eq_ignore_ascii_case(&id.local)
        })
    };
    let mend = "correct its `id`; `dienst check PATH` gives a file's docid";
    let unknown = layout.takedowns().filter(|(id, _)| !is_known(id));
    unknown
        .map(|(id, _)| {
            Finding::new(Fault::Withdrawal, id, "is withdrawn, but names no document", mend)
        })
        .collect()
}

/// A catalogue that could not be read may be the one that held a withdrawal.
pub(super) fn check_none_lost(layout: &Layout, survey: &Survey, ledger: &Ledger) -> Result<()> {
    let Some(lost) = survey.findings.iter().find(|finding| finding.fault == Fault::NoCatalogue)
    else {
        return Ok(());
    };
    let withdrawn =
        ledger.0.iter().filter(|row| matches!(row.seen.standing, Standing::Withdrawn(_)));
    let withdrawn: HashSet<_> =
        withdrawn.map(|row| &row.id).filter(|id| layout.takedown(id).is_none()).collect();
    if let Some(document) = survey.documents().find(|document| withdrawn.contains(&document.id)) {
        bail!(
            "{}: {}. Without it, the withdrawn {} would be public again, so nothing was published; \
             restore it, or take it out of the layout file",
            lost.subject,
            lost.message,
            document.id
        );
    }
    Ok(())
}

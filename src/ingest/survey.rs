//! Works out what documents the scanned files make, and what is wrong with them.

use std::io;

use anyhow::Result;
use rayon::prelude::*;

use super::describe::{Describer, Gathered};
use super::holdings::{self, Holding, Member};
use super::ledger::Checksum;
use super::probe::{Cache, Depth, Facts};
use super::progress::Progress;
use super::scan::Scan;
use super::{Fault, Finding};
use crate::content::Kind;
use crate::layout::{Claim, Found, Layout, Refusal, Series, is_housekeeping, split_name};
use crate::model::{Document, Format};

#[derive(Default)]
pub(crate) struct Survey {
    /// In docid order, each with the number of its series.
    pub documents: Vec<(usize, Gathered)>,
    pub findings: Vec<Finding>,
    pub checksums: Vec<Checksum>,
    /// The facts of the files that are there now.
    pub cache: Cache,
    /// How many files were not in the old cache.
    pub files_read: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Index,
    /// Also keep where each field came from.
    Check,
    /// Read only the first bytes of the documents.
    Glance,
}

/// What a file is to its series.
enum Use {
    /// At this place in `catalogues`.
    Catalogue(usize),
    Claimed(Claim),
    Nothing,
}

struct Probed {
    key: u128,
    facts: io::Result<Facts>,
    was_read: bool,
}

impl Survey {
    pub fn glance(layout: &Layout, progress: &Progress) -> Result<Survey> {
        Survey::take(layout, &super::scan::scan(layout, progress)?, Purpose::Glance, progress)
    }

    pub fn documents(&self) -> impl Iterator<Item = &Document> {
        self.documents
            .iter()
            .map(|(_, gathered)| &gathered.document)
            .filter(|document| document.is_published())
    }

    pub fn take(
        layout: &Layout,
        scans: &[Scan],
        purpose: Purpose,
        progress: &Progress,
    ) -> Result<Survey> {
        let old = Cache::load(&layout.state());
        let mut survey = Survey::default();
        for (number, (series, scan)) in layout.own_series().zip(scans).enumerate() {
            let matcher = series.matcher(layout)?;
            let bar =
                progress.bar("Reading files", scan.files.iter().map(|file| file.size + 4096).sum());
            let looked = scan.files.par_iter().map(|found| {
                let usage = match series.catalogues.position(&found.path) {
                    Some(position) => Use::Catalogue(position),
                    None => matcher.claim(&found.path).map_or(Use::Nothing, Use::Claimed),
                };
                let probed = probe(series, found, &usage, purpose, &old);
                bar.inc(found.size + 4096);
                (found, usage, probed)
            });
            let looked: Vec<_> = looked.collect();
            drop(bar);

            let _bar = progress.spinner("Reading catalogues");
            let (mut members, mut listed) = (Vec::new(), Vec::new());
            for (found, usage, probed) in looked {
                match (usage, survey.admit(series, found, probed)) {
                    (_, Err(())) => {}
                    (Use::Catalogue(position), Ok(Some(facts))) => {
                        listed.push((position, found, facts))
                    }
                    (Use::Claimed(claim), Ok(Some(facts)))
                        if claim.format.is_some() || holdings::is_document(facts.kind) =>
                    {
                        members.push(Member { found: found.clone(), claim, facts });
                    }
                    _ => survey.note_not_taken(series, found),
                }
            }
            listed.sort_by_key(|(position, ..)| *position);
            survey.note_missing_catalogues(series, scan);
            scan.refused.iter().for_each(|(path, why)| survey.note_refusal(series, path, why));
            members.iter().for_each(|member| survey.note_oddities(series, member));
            let holdings = holdings::gather(series, members);
            holdings.iter().for_each(|holding| survey.note_spares(series, holding));

            let listed: Vec<_> =
                listed.iter().map(|(_, found, facts)| (&found.path[..], facts)).collect();
            let mut describer = Describer {
                layout,
                series,
                keeps_origins: purpose == Purpose::Check,
                findings: Vec::new(),
            };
            let gathered = describer.describe(holdings, &listed, series.overrides.as_deref())?;
            survey.documents.extend(gathered.into_iter().map(|gathered| (number, gathered)));
            survey.findings.append(&mut describer.findings);
        }
        super::copies::gather(layout, &mut survey, &old)?;
        survey.settle_collisions(layout);
        survey.cut_outsize_records();
        Ok(survey)
    }

    fn admit(
        &mut self,
        series: &Series,
        found: &Found,
        probed: Option<Probed>,
    ) -> Result<Option<Facts>, ()> {
        let Some(Probed { key, facts, was_read }) = probed else { return Ok(None) };
        let facts = facts.map_err(|error| self.note_refusal(series, &found.path, &error.into()))?;
        self.files_read += usize::from(was_read);
        self.remember(series, found, key, &facts);
        Ok(Some(facts))
    }

    pub(super) fn remember(&mut self, series: &Series, found: &Found, key: u128, facts: &Facts) {
        self.checksums
            .extend(facts.digests.map(|(digest, _)| Checksum::new(series, found, digest)));
        self.cache.0.insert(key, facts.clone());
    }

    fn note(
        &mut self,
        fault: Fault,
        series: &Series,
        path: &[u8],
        message: impl Into<String>,
        mend: &str,
    ) {
        self.findings.push(Finding::new(
            fault,
            series.tree.full_path(path).display(),
            message,
            mend,
        ));
    }

    fn note_not_taken(&mut self, series: &Series, found: &Found) {
        if !is_housekeeping(split_name(&found.path).1) {
            let mend = "if it is a document or a catalogue, add it to `files` or `catalogues`; \
                        otherwise `exclude` it";
            self.note(Fault::NotTaken, series, &found.path, "no rule takes it", mend);
        }
    }

    fn note_missing_catalogues(&mut self, series: &Series, scan: &Scan) {
        for (position, name) in series.catalogues.texts().enumerate() {
            if !scan.files.iter().any(|found| series.catalogues.names(position, &found.path)) {
                let mend =
                    "correct `catalogues`; a catalogue must be world-readable and not excluded";
                self.note(
                    Fault::NoCatalogue,
                    series,
                    name.as_bytes(),
                    "there is no such catalogue",
                    mend,
                );
            }
        }
    }

    fn note_refusal(&mut self, series: &Series, path: &[u8], why: &Refusal) {
        let (fault, mend) = match why {
            Refusal::Hidden | Refusal::Excluded => return,
            Refusal::NotWorldReadable => {
                (Fault::Unpublished, "`chmod o+rX` it to publish it, or `exclude` it")
            }
            Refusal::LeavesRoot => {
                (Fault::Unpublished, "make a series of where it leads, or `exclude` it")
            }
            Refusal::NotAFile => (Fault::Unpublished, "`exclude` it"),
            Refusal::Unreadable(_) => (Fault::Unreadable, "restore it, or `exclude` it"),
        };
        self.note(fault, series, path, why.to_string(), mend);
    }

    fn note_oddities(&mut self, series: &Series, Member { found, claim, facts }: &Member) {
        let claimed = holdings::claimed_kind(&found.path, claim);
        if let Some(damage) = &facts.damage {
            let message = format!("cannot be unpacked: {damage}");
            self.note(Fault::Damaged, series, &found.path, message, "restore it from a backup");
        } else if let Some(claimed) = claimed.filter(|claimed| *claimed != facts.kind)
            && !(claimed == Kind::Ole && facts.kind == Kind::Text)
        {
            let message = format!("is {}, not {}", facts.kind.media_type(), claimed.media_type());
            let mend = "it is served as what it is; restore the right file, or `exclude` it";
            self.note(Fault::WrongSuffix, series, &found.path, message, mend);
        }
    }

    fn note_spares(&mut self, series: &Series, holding: &Holding) {
        for spare in &holding.spare {
            let served = |digest| {
                holding.stored.iter().any(|stored| stored.digests().any(|other| other == digest))
            };
            if spare.facts.digests.is_some_and(|(_, contents)| !served(contents)) {
                let message = format!(
                    "differs from the file that is served as this format of `{}`",
                    holding.id
                );
                let mend = "`exclude` the one that is out of date, or give each an id of its own";
                self.note(Fault::NotTaken, series, &spare.found.path, message, mend);
            }
        }
    }

    /// Every search that finds a record unpacks the whole of it.
    fn cut_outsize_records(&mut self) {
        const LARGEST: usize = 1 << 20;
        let documents = self.documents.iter_mut().map(|(_, gathered)| &mut gathered.document);
        for document in documents.filter(|document| document.record.byte_count() > LARGEST) {
            let mut room = LARGEST;
            let cut = document.record.fields().map(|(tag, value)| {
                let kept = &value[..value.floor_char_boundary(room.min(LARGEST / 16))];
                room = room.saturating_sub(kept.len() + 2);
                (tag, kept)
            });
            document.record = cut.collect();
            let (message, mend) = (
                "has a record of more than 1 MiB, which was cut short",
                "look for an entry that lacks its end",
            );
            self.findings.push(Finding::new(Fault::Catalogue, &document.id, message, mend));
        }
    }

    /// Sorts the documents, and keeps one of each id. A bare record and bare files make one.
    fn settle_collisions(&mut self, layout: &Layout) {
        let mut documents = std::mem::take(&mut self.documents);
        let has_contents = |gathered: &Gathered| gathered.document.contents().next().is_some();
        documents.par_sort_by(|(_, a), (_, b)| {
            a.document.id.cmp(&b.document.id).then_with(|| has_contents(b).cmp(&has_contents(a)))
        });
        documents.dedup_by(|(series, later), (_, earlier)| {
            if later.document.id != earlier.document.id {
                return false;
            }
            if earlier.document.record.is_empty() && !has_contents(later) {
                earlier.document.record = std::mem::take(&mut later.document.record);
                earlier.document.standing = later.document.standing.clone();
                earlier.origins = std::mem::take(&mut later.origins);
                return true;
            }
            let series = &layout.series[*series];
            let file =
                later.document.renditions.iter().flat_map(|rendition| &rendition.files).next();
            let loser = file.map_or(format!("an entry in the series `{}`", series.name), |file| {
                series.tree.full_path(&file.path).display().to_string()
            });
            let message = format!("names two documents; {loser} is left out");
            let mend = "give the series different `id` templates or publishers, or `exclude` one";
            self.findings.push(Finding::new(Fault::Collision, &later.document.id, message, mend));
            true
        });
        self.documents = documents;
    }
}

fn probe(
    series: &Series,
    found: &Found,
    usage: &Use,
    purpose: Purpose,
    old: &Cache,
) -> Option<Probed> {
    let learn = |claimed: Option<Kind>, depth: Depth| {
        // Only the whole of a TIFF file tells whether it is one page of a run.
        let is_hasty = purpose == Purpose::Glance
            && depth == Depth::Whole
            && !(series.page_runs && claimed == Some(Kind::Tiff));
        let depth = if is_hasty { Depth::Glance } else { depth };
        let key = Cache::key(found, claimed, depth);
        match old.0.get(&key) {
            Some(facts) => Probed { key, facts: Ok(facts.clone()), was_read: false },
            None => {
                let facts = Facts::learn(&series.tree.full_path(&found.path), claimed, depth);
                Probed { key, facts, was_read: true }
            }
        }
    };
    Some(match usage {
        Use::Nothing => return None,
        Use::Catalogue(_) => learn(Some(Kind::Text), Depth::Catalogue),
        Use::Claimed(claim) => match claim.format {
            Some(Format::Bib) => learn(Some(Kind::Text), Depth::Catalogue),
            Some(_) => learn(holdings::claimed_kind(&found.path, claim), Depth::Whole),
            None if old.0.contains_key(&Cache::key(found, None, Depth::Whole)) => {
                learn(None, Depth::Whole)
            }
            None => {
                let glanced = learn(None, Depth::Glance);
                let is_document =
                    glanced.facts.as_ref().is_ok_and(|facts| holdings::is_document(facts.kind));
                if is_document { learn(None, Depth::Whole) } else { glanced }
            }
        },
    })
}

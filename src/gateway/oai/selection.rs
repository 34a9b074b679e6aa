//! Which records a list holds, and how far it has got.

use super::Metadata;
use crate::model::{self, DocId, Seconds};

#[derive(Clone)]
pub(super) struct Selection {
    pub metadata: Metadata,
    /// Both bounds are inclusive.
    pub from: Seconds,
    pub until: Seconds,
    pub set: Option<String>,
    /// The last docid sent. Unlike a position, it means the same in every index.
    pub after: Option<DocId>,
    pub sent: u32,
}

impl Selection {
    /// Holds only characters that no harvester has to escape, since some forget to.
    pub fn token(&self) -> String {
        let Selection { from, until, sent, .. } = self;
        let set = model::hex(self.set.as_deref().unwrap_or_default().as_bytes());
        let after = self.after.as_ref().map(DocId::to_string).unwrap_or_default();
        let (prefix, after) = (self.metadata.prefix(), model::hex(after.as_bytes()));
        format!("{prefix}.{from}.{until}.{set}.{sent}.{after}")
    }

    pub fn of_token(token: &str) -> Option<Selection> {
        let [prefix, from, until, set, sent, after] = token.split('.').collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let after = from_hex(after)?;
        let (publisher, local) = after.split_once(':')?;
        Some(Selection {
            metadata: Metadata::named(prefix)?,
            from: from.parse().ok()?,
            until: until.parse().ok()?,
            set: Some(from_hex(set)?).filter(|set| !set.is_empty()),
            after: Some(DocId::new(publisher, local)),
            sent: sent.parse().ok()?,
        })
    }
}

fn from_hex(digits: &str) -> Option<String> {
    let byte = |at| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok();
    String::from_utf8((0..digits.len()).step_by(2).map(byte).collect::<Option<_>>()?).ok()
}

//! What of the index one client may see, under the layout file as it stands now.

use crate::index::{Columns, DocNumber, DocSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Access {
    Hidden,
    /// The record is public and the contents are not.
    Record,
    Contents,
}

pub(crate) struct Screen {
    shelves: Vec<Access>,
    hidden: DocSet,
    unreadable: DocSet,
    /// The least access to any published document, so that most sites check nothing.
    least: Access,
    limit: DocNumber,
}

impl Screen {
    pub fn new(shelves: Vec<Access>, limit: DocNumber) -> Screen {
        let least = shelves.iter().copied().min().unwrap_or(Access::Contents);
        Screen { shelves, hidden: DocSet::default(), unreadable: DocSet::default(), least, limit }
    }

    /// Gives one document less than its shelf.
    pub fn restrict(&mut self, doc: DocNumber, access: Access) {
        self.least = self.least.min(access);
        let set = if access == Access::Hidden { &mut self.hidden } else { &mut self.unreadable };
        set.grow(self.limit);
        set.insert(doc);
    }

    /// Whether every published document has this access.
    pub fn grants_all(&self, access: Access) -> bool {
        self.least >= access
    }

    /// Whether a published document has this access.
    #[inline]
    pub fn grants(&self, columns: &Columns, doc: DocNumber, access: Access) -> bool {
        self.grants_all(access)
            || self.shelves.get(columns.shelf(doc)).is_some_and(|shelf| *shelf >= access)
                && !self.hidden.contains(doc)
                && (access < Access::Contents || !self.unreadable.contains(doc))
    }

    pub fn lists(&self, columns: &Columns, doc: DocNumber) -> bool {
        columns.is_published(doc) && self.grants(columns, doc, Access::Record)
    }
}

//! WAIS Doc-IDs: who first published a document, who hands out this copy, and on what terms.

use serde::{Deserialize, Serialize};

use super::{DocId, Rights};

const SCHEME: &str = "wais:";

/// A server, a database and a local id. For Dienst, the last two are the docid.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Triple {
    pub server: String,
    pub database: String,
    pub local_id: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct WaisId {
    pub original: Triple,
    pub distributor: Option<Triple>,
    pub disposition: Rights,
}

impl Triple {
    pub fn new(server: &str, id: &DocId) -> Triple {
        Triple {
            server: server.to_owned(),
            database: id.publisher.clone(),
            local_id: id.local.clone(),
        }
    }

    fn fields(&self) -> [&str; 3] {
        [&self.server, &self.database, &self.local_id]
    }
}

impl WaisId {
    pub fn long(&self) -> String {
        self.spell(
            self.original
                .fields()
                .into_iter()
                .chain(self.distributor.iter().flat_map(Triple::fields)),
        )
    }

    /// Without what a client of this site knows already.
    pub fn short(&self) -> String {
        match &self.distributor {
            Some(distributor) => {
                self.spell(self.original.fields().into_iter().chain([&*distributor.local_id]))
            }
            None => self.spell([&*self.original.local_id].into_iter()),
        }
    }

    fn spell<'a>(&self, fields: impl Iterator<Item = &'a str>) -> String {
        let fields: String = fields.map(|field| field.replace(';', "~3B") + ";").collect();
        format!("{SCHEME}{fields}{}", self.disposition as u8)
    }

    /// The original that either form names. In the shortest, the server and database are empty.
    pub fn original_in(text: &str) -> Option<Triple> {
        let fields: Vec<_> = text.strip_prefix(SCHEME)?.split(';').map(DocId::respell).collect();
        let (server, database, local_id) = match &fields[..] {
            [.., disposition] if !matches!(&**disposition, "0" | "1" | "2") => return None,
            [local_id, _] => ("", "", local_id),
            [server, database, local_id, rest @ ..] if matches!(rest.len(), 1 | 2 | 4) => {
                (&**server, &**database, local_id)
            }
            _ => return None,
        };
        Some(Triple::new(server, &DocId::new(database, local_id)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_four_forms_name_the_original() {
        let id = DocId::new("CU", "a/b;c");
        let mut wais = WaisId {
            original: Triple::new("cu.example", &id),
            distributor: None,
            disposition: Rights::AllRightsReserved,
        };
        assert_eq!([wais.long(), wais.short()], ["wais:cu.example;CU;a/b~3Bc;1", "wais:a/b~3Bc;1"]);
        assert_eq!(WaisId::original_in(&wais.short()).unwrap().local_id, id.local);
        let own = wais.long();
        wais.distributor = Some(Triple::new("mirror.example", &id));
        assert_eq!(wais.short(), "wais:cu.example;CU;a/b~3Bc;a/b~3Bc;1");
        for form in [own, wais.long(), wais.short()] {
            assert_eq!(WaisId::original_in(&form).as_ref(), Some(&wais.original), "{form}");
        }
        assert_eq!(WaisId::original_in("wais:a;b;c;9"), None);
    }
}

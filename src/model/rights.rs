//! The copyright disposition of a WAIS Doc-ID.

use serde::{Deserialize, Serialize};

/// Unstated rights count as reserved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Rights {
    CopyWithoutRestriction,
    #[default]
    AllRightsReserved,
    DistributionRestrictionsApply,
}

impl Rights {
    pub fn sentence(self) -> &'static str {
        match self {
            Rights::CopyWithoutRestriction => "This document may be copied without restriction.",
            Rights::AllRightsReserved => "All rights reserved.",
            Rights::DistributionRestrictionsApply => {
                "Restrictions apply to the distribution of this document."
            }
        }
    }
}

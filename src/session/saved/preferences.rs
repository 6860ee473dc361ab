//! The theme and the speed, which a folder's session keeps until the config file or a flag changes.

use crate::config::Speed;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Preferences {
    pub theme: String,
    pub speed: Speed,
}

impl Preferences {
    /// Returns the preferences to resume with. `self` was saved while the config file said `then`,
    /// and the file says `now` today. A value that has changed in the file wins.
    pub fn resumed(self, then: &Self, now: &Self) -> Self {
        Self {
            theme: if then.theme == now.theme { self.theme } else { now.theme.clone() },
            speed: if then.speed == now.speed { self.speed } else { now.speed },
        }
    }
}

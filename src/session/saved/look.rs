//! The theme and the speed, which a folder keeps until the config file or a flag says otherwise.

use crate::config::Speed;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Look {
    pub theme: String,
    pub speed: Speed,
}

impl Look {
    /// Returns what a session goes on with. It was left with `self` while the config file said
    /// `then`, and the file says `now` today. What has been changed in the file since wins.
    pub fn resumed(self, then: &Self, now: &Self) -> Self {
        Self {
            theme: if then.theme == now.theme { self.theme } else { now.theme.clone() },
            speed: if then.speed == now.speed { self.speed } else { now.speed },
        }
    }
}

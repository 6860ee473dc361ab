//! A signal with two levels, of which only the edges matter.

use std::fmt;
use std::sync::{Arc, OnceLock};

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::machine::packed;
use crate::machine::units::Cycles;

const HALVES_PER_CHUNK: usize = 8192;

/// The number of clock cycles before each edge. Each is a "half": half a cycle of a tone.
///
/// It is kept in chunks that copies share, so that a machine with a long tape is cheap to clone and
/// to save.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Signal {
    full: Vec<Arc<Chunk>>,
    rest: Vec<u32>,
    duration: Cycles,
}

struct Chunk {
    halves: Vec<u32>,
    serialized: OnceLock<String>,
}

impl PartialEq for Chunk {
    fn eq(&self, other: &Self) -> bool {
        self.halves == other.halves
    }
}

impl Eq for Chunk {}

impl Signal {
    pub fn edges(&self) -> usize {
        self.full.len() * HALVES_PER_CHUNK + self.rest.len()
    }

    pub fn is_empty(&self) -> bool {
        self.edges() == 0
    }

    /// Returns the time of the last edge.
    pub fn duration(&self) -> Cycles {
        self.duration
    }

    pub fn half(&self, index: usize) -> Option<u32> {
        match self.full.get(index / HALVES_PER_CHUNK) {
            Some(chunk) => Some(chunk.halves[index % HALVES_PER_CHUNK]),
            None => self.rest.get(index - self.full.len() * HALVES_PER_CHUNK).copied(),
        }
    }

    pub fn halves_from(&self, index: usize) -> impl Iterator<Item = u32> {
        (index..).map_while(|index| self.half(index))
    }

    pub fn push(&mut self, half: u32) {
        self.rest.push(half);
        self.duration += Cycles(half.into());
        if self.rest.len() == HALVES_PER_CHUNK {
            let halves = std::mem::take(&mut self.rest);
            self.full.push(Arc::new(Chunk { halves, serialized: OnceLock::new() }));
        }
    }

    pub(super) fn pop(&mut self) {
        if self.rest.is_empty()
            && let Some(chunk) = self.full.pop()
        {
            self.rest = chunk.halves.clone();
        }
        self.duration = self.duration - Cycles(self.rest.pop().unwrap_or(0).into());
    }

    /// Drops the oldest edges, a few thousand at a time, once there are more than `max`.
    pub fn keep_at_most(&mut self, max: usize) {
        while self.edges() > max && !self.full.is_empty() {
            let dropped = self.full.remove(0).halves.iter().copied().map(u64::from).sum();
            self.duration = self.duration - Cycles(dropped);
        }
    }
}

impl Extend<u32> for Signal {
    fn extend<I: IntoIterator<Item = u32>>(&mut self, halves: I) {
        for half in halves {
            self.push(half);
        }
    }
}

impl FromIterator<u32> for Signal {
    fn from_iter<I: IntoIterator<Item = u32>>(halves: I) -> Self {
        let mut signal = Self::default();
        signal.extend(halves);
        signal
    }
}

impl fmt::Debug for Signal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Signal({} edges in {} cycles)", self.edges(), self.duration)
    }
}

/// Saved as a list of packed blocks of little-endian numbers.
impl Serialize for Signal {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let pack = |halves: &[u32]| {
            packed::pack(&halves.iter().flat_map(|half| half.to_le_bytes()).collect::<Vec<u8>>())
        };
        let full = self.full.iter().map(|it| it.serialized.get_or_init(|| pack(&it.halves)));
        to.collect_seq(full.chain([&pack(&self.rest)]))
    }
}

impl<'de> Deserialize<'de> for Signal {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        /// This is twice what an hour of the shortest halves takes.
        const MAX_CHUNKS: usize = 4096;
        let damaged = || D::Error::custom("a tape is damaged");
        let blocks = Vec::<String>::deserialize(from)?;
        if blocks.len() > MAX_CHUNKS {
            return Err(damaged());
        }
        let mut signal = Self::default();
        for block in blocks {
            let bytes = packed::unpack(&block).ok_or_else(damaged)?;
            let (halves, []) = bytes.as_chunks::<4>() else { return Err(damaged()) };
            if halves.len() > HALVES_PER_CHUNK {
                return Err(damaged());
            }
            signal.extend(halves.iter().copied().map(u32::from_le_bytes));
        }
        Ok(signal)
    }
}

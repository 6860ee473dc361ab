//! Chooses among the readings that several tracks give of the same stretch of tape.

use super::passage::{Doubt, TapeBlock};

/// A block, and the number of the track that read it.
type Reading = (usize, TapeBlock);

/// Readings that start within this many seconds of each other are of one block.
const SAME_START: f64 = 0.003;

/// Filters delay an edge by less than this many seconds, and a bit takes more.
const SAME_BIT: f64 = 0.000_35;

/// The best reading of each block, in the order of the tape.
pub(super) fn best_readings(mut readings: Vec<Reading>) -> Vec<Reading> {
    let by_start =
        |(_, one): &Reading, (_, other): &Reading| one.time.start.total_cmp(&other.time.start);
    readings.sort_by(by_start);
    // A poor track may miss a leader, and run two blocks together.
    let sound = readings.iter().filter(|(_, it)| it.doubt.is_none() && it.leader_seconds > 1.0);
    let starts: Vec<f64> = sound.map(|(_, block)| block.time.start).collect();
    let runs_on = |block: &TapeBlock| {
        let later = starts.partition_point(|&start| start < block.time.start + 1.0);
        let has_a_rival = starts[..later].last().is_some_and(|it| block.time.start - it < 1.0);
        has_a_rival && starts.get(later).is_some_and(|&start| start < block.time.end)
    };
    readings.retain(|(_, block)| block.doubt.is_none() || !runs_on(block));

    let of_one_block = readings.chunk_by(|(_, a), (_, b)| b.time.start - a.time.start < SAME_START);
    let mut candidates: Vec<Reading> = of_one_block.filter_map(best_of).collect();

    // A poor track also finds start bits in a leader.
    candidates.sort_by_key(|(_, block)| std::cmp::Reverse(trusted(block)));
    let mut best: Vec<Reading> = Vec::new();
    for (track, block) in candidates {
        let is_covered = |(_, better): &Reading| {
            let is_in_its_leader = leader_start(&block) > leader_start(better) - 0.3
                && block.time.start < better.time.start;
            let overlaps = block.time.start < better.time.end && better.time.start < block.time.end;
            overlaps || is_in_its_leader
        };
        if !best.iter().any(is_covered) {
            best.push((track, block));
        }
    }
    best.sort_by(by_start);
    best
}

fn leader_start(block: &TapeBlock) -> f64 {
    block.time.start - block.leader_seconds
}

/// How many bytes come before any doubt.
fn trusted(block: &TapeBlock) -> usize {
    block.doubt.map_or(block.bytes.len(), |doubt| doubt.offset)
}

fn best_of(rivals: &[Reading]) -> Option<Reading> {
    let least_error = |blocks: &[&Reading]| blocks.iter().map(|it| it.1.error).fold(1.0, f32::min);
    let all: Vec<&Reading> = rivals.iter().collect();
    let is_clear = |block: &TapeBlock| block.error <= 2.0 * least_error(&all) + 0.03;

    // A track that loses the signal for good ends early, and seems sound.
    let goes_further = |other: &TapeBlock, block: &TapeBlock| {
        let beyond = other.bytes.get(block.bytes.len()..).unwrap_or_default();
        // One that runs on into the next leader adds little but $FF.
        let data = beyond.iter().filter(|&&byte| byte != 0xFF).count();
        let is_data = data * 2 > beyond.len();
        is_data && is_clear(other) && (trusted(other) > block.bytes.len() || data > 8)
    };
    let is_sound = |(_, block): &&Reading| {
        block.doubt.is_none() && !rivals.iter().any(|(_, other)| goes_further(other, block))
    };
    let mut sound: Vec<&Reading> = rivals.iter().filter(is_sound).collect();
    if sound.iter().any(|(_, block)| !block.has_stray_bits) {
        sound.retain(|(_, block)| !block.has_stray_bits);
    }
    // A track that misses a faint start bit takes a later zero for it.
    let earliest = sound.first().map_or(0.0, |(_, block)| block.time.start);
    sound.retain(|(_, block)| block.time.start - earliest < SAME_BIT);
    let limit = 1.5 * least_error(&sound) + 0.02;
    sound.retain(|(_, block)| block.error <= limit);

    let votes = |block: &TapeBlock| sound.iter().filter(|it| it.1.bytes == block.bytes).count();
    let most_votes = sound.iter().map(|it| votes(&it.1)).max();
    let leading = || sound.iter().filter(|it| Some(votes(&it.1)) == most_votes);
    let Some(&(track, winner)) = leading().min_by(|a, b| a.1.error.total_cmp(&b.1.error)) else {
        let doubtful = rivals.iter().filter(|(_, block)| block.doubt.is_some());
        return doubtful.max_by_key(|(_, block)| trusted(block)).cloned();
    };

    let mut winner = winner.clone();
    let difference = |other: &[u8]| other.iter().zip(&winner.bytes).position(|(a, b)| a != b);
    if let Some(offset) = leading().filter_map(|it| difference(&it.1.bytes)).min() {
        let part = offset as f64 / winner.bytes.len() as f64;
        let seconds = winner.time.start + part * (winner.time.end - winner.time.start);
        winner.doubt = Some(Doubt { offset, seconds, why: "the signal can be read in two ways" });
    }
    Some((*track, winner))
}

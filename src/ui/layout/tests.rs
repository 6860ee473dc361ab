use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::PaneId::*;
use super::*;
use crate::ui::open_panes::OpenPanes;

fn layout(area: Rect, picture: Size, opened: &[PaneId], debugger: Option<u16>) -> Layout {
    let mut open_panes = OpenPanes::default();
    for &pane in opened {
        open_panes.set_focus(pane);
    }
    let notes = &|_, _| NotesHeight { min: 0, max: 10 };
    Layout::new(area, &LayoutInput { open_panes, picture, debugger, spares_debugger: false, notes })
}

#[test]
fn with_room_the_picture_the_source_the_debugger_and_the_sidebars_show_together() {
    for (width, height) in [(120, 36), (190, 52)] {
        let layout =
            layout(Rect::new(0, 0, width, height), Size::new(40, 24), &[Debugger], Some(9));
        for pane in [Machine, Source, Debugger, Map, Symbols, Notes, Status] {
            assert!(layout.area_of(pane).is_some(), "{pane:?} at {width} x {height}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn the_focus_shows_and_no_pane_overlaps_another_or_the_edge(
        picture in prop::sample::select(vec![(40, 24), (35, 12), (63, 21), (94, 31), (140, 48)]),
        spare in (0..160u16, 0..40u16),
        opened in prop::collection::vec(prop::sample::select(vec![Machine, Source, File, Debugger, Data, Hex, Map, Symbols]), 0..5),
        debugger in prop::option::of(9..19u16),
    ) {
        let area = Rect::new(0, 0, (picture.0 + spare.0).max(40), (picture.1 + spare.1).max(24));
        let layout = layout(area, picture.into(), &opened, debugger);
        let focus = layout.area_of(opened.last().copied().unwrap_or(Machine));
        prop_assert!(focus.is_some_and(|it| it.height >= MIN_PANE_HEIGHT), "{layout:?}");
        for (pane, place) in layout.places() {
            prop_assert_eq!(place.intersection(area), place);
            for (other, other_place) in layout.places().filter(|it| it.0 != pane) {
                let is_drawer = place.intersection(other_place).intersects(layout.drawer);
                prop_assert!(!place.intersects(other_place) || is_drawer, "{pane:?} {other:?}");
            }
        }
    }
}

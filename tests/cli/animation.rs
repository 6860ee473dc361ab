//! `k1 run --gif`, and `--scale`.

use crate::support::home::Home;

/// The pixels at the end of a GIF, as indices into its palette, and the length of each frame.
struct Decoded {
    width: usize,
    pixels: Vec<u8>,
    delays: Vec<u16>,
}

fn decode(bytes: &[u8]) -> Decoded {
    let mut decoder = gif::Decoder::new(bytes).expect("it is a GIF");
    let width = usize::from(decoder.width());
    let (mut pixels, mut delays) = (vec![0; width * usize::from(decoder.height())], Vec::new());
    while let Some(frame) = decoder.read_next_frame().expect("the frame is whole") {
        delays.push(frame.delay);
        for (at, &index) in
            frame.buffer.iter().enumerate().filter(|it| Some(*it.1) != frame.transparent)
        {
            let (x, y) = (at % usize::from(frame.width), at / usize::from(frame.width));
            pixels[(usize::from(frame.top) + y) * width + usize::from(frame.left) + x] = index;
        }
    }
    Decoded { width, pixels, delays }
}

#[test]
fn the_last_frame_is_the_screenshot_apart_from_the_cursor() {
    let home = Home::new();
    home.k1("run --play first-sample --gif a.gif --screenshot a.png --scale 2", "").ok();
    let gif = decode(&home.read("a.gif"));
    let mut png = png::Decoder::new(std::io::Cursor::new(home.read("a.png"))).read_info().unwrap();
    let mut colours = vec![0; png.output_buffer_size().unwrap()];
    png.next_frame(&mut colours).unwrap();
    assert_eq!((gif.width, colours.len()), (560, 3 * gif.pixels.len()));
    let differing = gif
        .pixels
        .iter()
        .zip(colours.chunks(3))
        .filter(|(index, rgb)| (**index == 1) != (rgb[0] > 0));
    assert!(differing.count() <= 4 * 5 * 7);
    assert!(gif.pixels.iter().filter(|&&index| index == 1).count() > 10_000);
}

#[test]
fn time_is_the_machines_and_a_long_wait_is_shortened() {
    let home = Home::new();
    let length = |sleep: &str| {
        home.write("wait.k1m", format!("Version 1\nType \"A\"\nSleep {sleep}\nType \"B\"\n"));
        home.k1("run --play wait.k1m --gif a.gif", "").ok();
        decode(&home.read("a.gif")).delays.iter().map(|&it| i32::from(it)).sum::<i32>()
    };
    assert!((length("1.5s") - length("500ms") - 100).abs() <= 25);
    assert!(length("600s") - length("500ms") <= 200);
}

#[test]
fn a_minute_of_typing_is_under_a_megabyte() {
    let home = Home::new();
    let line = " LDA #$41 A COMMENT".chars().map(|key| format!("Type \"{key}\"\nSleep 100ms\n"));
    let line = line.collect::<String>() + "Press Return\n";
    home.write("typing.k1m", format!("Version 1\nLine \"N\"\n{}", line.repeat(30)));
    home.k1("run --play typing.k1m --gif a.gif --scale 3", "").ok();
    let bytes = home.read("a.gif");
    assert!(decode(&bytes).delays.iter().map(|&it| u32::from(it)).sum::<u32>() > 6000);
    assert!(bytes.len() < 1_000_000, "{}", bytes.len());
}

//! The files that a verdict rests on.

use spwsim_model::{BuildOptions, Builder};

use crate::{Project, assert_says};

#[test]
fn every_file_read_is_listed_and_final_blocks_run() {
    let device = "kind: custom\ntop: core\nsources: [rtl/core.sv]\ninputs: {clk: SYSCLK}\n";
    let project = Project::new(&[
        ("device.yaml", device),
        ("rtl/inc/k.txt", "`include \"../other/deep.def\""),
        ("other/deep.def", "localparam K = 1;"),
        ("rtl/unused.svh", ""),
    ]);
    let images = tempfile::tempdir().unwrap();
    let [image, input, log, computed] = ["image.hex", "in", "log", "bank1"].map(|name| {
        std::fs::write(images.path().join(name), "2A").unwrap();
        images.path().join(name)
    });
    let core = format!(
        "module core #(parameter FILE = {image:?}) (input clk, output [7:0] q);
           `include \"inc/k.txt\"
           int f; reg [7:0] memory[1]; assign q = memory[0];
           initial begin
             $readmemh(FILE, memory);
             $readmemh($sformatf(\"{}/bank%0d\", K + clk), memory);
             f = $fopen({input:?}, \"r\"); $fclose(f);
             f = $fopen({log:?}, \"w\"); $fclose(f);
             f = $fopen({log:?}, \"r\"); $fclose(f);
           end
           final $error(\"%0d items left\", q);
         endmodule",
        images.path().display()
    );
    project.write("rtl/core.sv", core);
    let (builder, device) = (Builder::new().unwrap(), project.device().unwrap());
    let listed = builder.files_read(&device.configurations[0]).unwrap();
    let mut listed: Vec<_> = listed.iter().map(|path| path.canonicalize().unwrap()).collect();
    let own = ["rtl/core.sv", "rtl/inc/k.txt", "other/deep.def"].map(|it| project.root.join(it));
    let mut expected = [&own[..], &[image.clone(), input.clone()]].concat();
    listed.sort();
    expected.sort();
    assert_eq!((listed, builder.models_built()), (expected, 0));

    let model = builder.model(&device.configurations[0], &BuildOptions::default()).unwrap();
    let instance = model.instantiate(1).unwrap();
    instance.eval().unwrap();
    assert_eq!(instance.files_opened(), [image, computed, input]);
    let stopped = project.relative(instance.finish().unwrap_err());
    assert_says(&stopped, &["rtl/core.sv:11: ", "42 items left"]);
}

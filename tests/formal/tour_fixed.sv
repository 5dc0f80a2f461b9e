// For covers and counterexamples only: no reset. The host's inputs stay free.
assign rst = 0;

reg was_unlit = 0;
always @(posedge clk) if (driven_frame_ended && !lit) was_unlit <= 1;
always @* whole_frames: cover (driven_frame_ended && lit && was_unlit);

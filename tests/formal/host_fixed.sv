// A host that is always on, at the built-in rate and contrast. A frame must show `pixels` as they
// were in one clock, LEAD clocks before it began.
reg [LEAD*COMS*SEGS-1:0] past_pixels = 0;
always @(posedge clk) past_pixels <= {past_pixels, pixels};

assign asked_picture = past_pixels >> (LEAD - 1) * COMS * SEGS;
assign asked_on = 1, asked_step = STEP_COUNT, asked_rest = REST_COUNT;

// For covers and counterexamples only: no reset, and a master that commits early in each frame, at
// the shortest step and rest, and then spoils its draft. It switches off in the first frame that
// blinks.
localparam CONTROL_TURN = DRAFT_WORDS, COMMIT_TURN = DRAFT_WORDS + 1, SPOIL_TURN = 16;
reg [5:0] beat = 0;
reg lighting = 0;
wire [4:0] turn = beat / 2;
wire spoiling = turn == SPOIL_TURN;
always @(posedge clk) begin
  beat <= frame ? 0 : beat + (beat < 63);
  if (slot == 2 && on) lighting <= 1;
end

assign rst = 0;
assign wb_cyc = turn <= COMMIT_TURN || spoiling, wb_stb = 1, wb_we = 1, wb_sel = 15;
assign wb_adr =
    turn == COMMIT_TURN ? COMMIT : turn == CONTROL_TURN ? CONTROL : STEP + (spoiling ? 2 : turn);
assign wb_dat_w = turn < 2 ? turn : turn == CONTROL_TURN ? !hiding : {16{lighting ^ spoiling}};

// One cell is dark, then lit, then put out by its blink bit; then the glass is off.
reg was_unlit = 0, was_lit = 0, blinks = 0;
wire [COMS*SEGS-1:0] unblinking = crossings(steady);
always @(posedge clk) begin
  if (driven_frame_ended && !lit) was_unlit <= 1;
  if (driven_frame_ended && lit && was_unlit) was_lit <= 1;
  if (frame) blinks <= unblinking[s*COMS+c];
end
wire retimed = step_count_q != STEP_COUNT && rest_count_q != REST_COUNT;
always @* whole_frames: cover (driven_frame_ended && was_lit && blinks && !lit && retimed && !on);

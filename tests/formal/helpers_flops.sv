// What induction needs to know of the picture in flip-flops.
reg [COMS*SEGS-1:0] then_shown = 0;
always @(posedge clk)
  for (integer i = 0; i < COMS * SEGS; i++)
    then_shown[i] <= core_rows[i%COMS*SEGS+SEGS-1-i/COMS];

always @* if (scanning) begin
  helper_fixed: assert (on && step_count == STEP_COUNT && rest_count == REST_COUNT);
  // With 74HC595s the picture turns round a ring at the end of each slot.
  if (!SERIAL || !last_slot && ticks_left >= 0) helper_shown: assert (then_shown == picture);
end

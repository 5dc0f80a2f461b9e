// SEG lines on the core's own pins.
wire [SEGS-1:0] seg = seg_o;
wire seg_floats = 0;

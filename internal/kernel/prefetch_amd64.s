//go:build !noasm

#include "textflag.h"

TEXT ·Prefetch(SB), NOSPLIT, $0-48
	MOVQ cells_base+0(FP), SI
	MOVQ rows_base+24(FP), DX
	MOVQ rows_len+32(FP), CX
	JMP  test

loop:
	// A row of a dozen items usually lies across two cache lines.
	MOVL       (DX), AX
	PREFETCHT0 (SI)(AX*4)
	PREFETCHT0 52(SI)(AX*4)
	ADDQ       $4, DX

test:
	DECQ CX
	JGE  loop
	RET

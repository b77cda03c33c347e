//go:build !noasm

#include "textflag.h"

// These use only Z16 and up, which need no VZEROUPPER.

// LANES sets K1 to the first min(CX, 8) lanes.
#define LANES \
	MOVQ    $8, AX     \
	CMPQ    CX, AX     \
	CMOVQLT CX, AX     \
	MOVL    $255, BX   \
	BZHIL   AX, BX, BX \
	KMOVB   BX, K1

TEXT ·selectAVX512(SB), NOSPLIT, $0-64
	MOVQ         rows+0(FP), SI
	MOVQ         weights+8(FP), DX
	MOVQ         size+16(FP), CX
	VPBROADCASTQ bit+24(FP), Z16
	MOVQ         outRows+32(FP), DI
	MOVQ         outWeights+40(FP), R8
	XORQ         R9, R9
	VPTERNLOGQ   $0xff, Z17, Z17, Z17

loop:
	LANES
	VMOVDQU64.Z   (SI), K1, Z18
	VMOVDQU32.Z   (DX), K1, Y19
	VPTESTMQ      Z18, Z16, K2
	VPANDQ        Z18, Z17, K2, Z17
	VPCOMPRESSQ   Z18, K2, Z18
	VPCOMPRESSD   Y19, K2, Y19
	VMOVDQU64     Z18, (DI)(R9*8)
	VMOVDQU32     Y19, (R8)(R9*4)
	KMOVB         K2, AX
	POPCNTL       AX, AX
	ADDQ          AX, R9
	ADDQ          $64, SI
	ADDQ          $32, DX
	SUBQ          $8, CX
	JG            loop

	VEXTRACTI64X4 $1, Z17, Y18
	VPANDQ        Y18, Y17, Y17
	VEXTRACTI64X2 $1, Y17, X18
	VPANDQ        X18, X17, X17
	VPUNPCKHQDQ   X17, X17, X18
	VPANDQ        X18, X17, X17
	MOVQ          R9, n+48(FP)
	VMOVQ         X17, AX
	MOVQ          AX, all+56(FP)
	RET

TEXT ·countAVX512(SB), NOSPLIT, $0-56
	MOVQ   rows+0(FP), SI
	MOVQ   weights+8(FP), DX
	MOVQ   size+16(FP), CX
	ADDQ   offset+24(FP), SI
	VPXORD Z16, Z16, Z16
	VPXORD Z17, Z17, Z17
	SUBQ   $2, CX
	JL     last

pair:
	KMOVW       (SI), K1
	KMOVW       8(SI), K2
	VPADDD.BCST (DX), Z16, K1, Z16
	VPADDD.BCST 4(DX), Z17, K2, Z17
	ADDQ        $16, SI
	ADDQ        $8, DX
	SUBQ        $2, CX
	JGE         pair

last:
	TESTQ       $1, CX
	JZ          done
	KMOVW       (SI), K1
	VPADDD.BCST (DX), Z16, K1, Z16

done:
	VPADDD       Z17, Z16, Z16
	MOVQ         counts+40(FP), DI
	VMOVDQU32    Z16, (DI)
	MOVL         least+32(FP), AX
	VPBROADCASTD AX, Z17
	VPCMPUD      $5, Z17, Z16, K1
	KMOVW        K1, AX
	MOVQ         AX, frequent+48(FP)
	RET

TEXT ·narrowAVX512(SB), NOSPLIT, $0-80
	MOVQ         cols+0(FP), SI
	MOVQ         ids+8(FP), DX
	MOVQ         size+16(FP), CX
	VPBROADCASTQ mask+24(FP), Z16
	VPBROADCASTQ least+32(FP), Z17
	MOVQ         outCols+40(FP), DI
	MOVQ         outIDs+48(FP), R8
	MOVQ         full+56(FP), R10
	XORQ         R9, R9
	XORQ         R11, R11

loop:
	LANES
	VPANDQ.Z    (SI), Z16, K1, Z18
	VMOVDQU32.Z (DX), K1, Y19
	VPOPCNTQ    Z18, Z20
	VPCMPEQQ    Z18, Z16, K2
	VPCMPQ      $5, Z17, Z20, K3
	KANDNB      K3, K2, K3
	VMOVDQA32   Y19, Y21
	VPCOMPRESSD Y21, K2, Y21
	VPCOMPRESSQ Z18, K3, Z18
	VPCOMPRESSD Y19, K3, Y19
	VMOVDQU32   Y21, (R10)(R11*4)
	VMOVDQU64   Z18, (DI)(R9*8)
	VMOVDQU32   Y19, (R8)(R9*4)
	KMOVB       K2, AX
	KMOVB       K3, BX
	POPCNTL     AX, AX
	POPCNTL     BX, BX
	ADDQ        AX, R11
	ADDQ        BX, R9
	ADDQ        $64, SI
	ADDQ        $32, DX
	SUBQ        $8, CX
	JG          loop

	MOVQ R9, n+64(FP)
	MOVQ R11, nFull+72(FP)
	RET

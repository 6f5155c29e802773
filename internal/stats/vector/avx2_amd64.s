#include "textflag.h"

// FOUR_ROWS adds the weights of four rows to the lanes of Y0, and their incomes to those of Y1.
#define FOUR_ROWS(n) \
	VCVTPS2PD (n*16)(DX), Y2; \
	VMULPD    (n*32)(BX), Y2, Y2; \
	VMULPD    (n*32)(AX), Y2, Y3; \
	VADDPD    Y2, Y0, Y0; \
	VADDPD    Y3, Y1, Y1

// func sumBlocksAVX2(y, w *float64, m *float32, people, income *float64, blocks int)
TEXT ·sumBlocksAVX2(SB), NOSPLIT, $0-48
	MOVQ y+0(FP), AX
	MOVQ w+8(FP), BX
	MOVQ m+16(FP), DX
	MOVQ people+24(FP), SI
	MOVQ income+32(FP), DI
	MOVQ blocks+40(FP), CX

	// X4 holds both running sums.
	VMOVSD  (SI), X4
	VMOVHPD (DI), X4, X4

block:
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	FOUR_ROWS(0)
	FOUR_ROWS(1)
	FOUR_ROWS(2)
	FOUR_ROWS(3)
	FOUR_ROWS(4)
	FOUR_ROWS(5)
	FOUR_ROWS(6)
	FOUR_ROWS(7)
	VEXTRACTF128 $1, Y0, X2
	VEXTRACTF128 $1, Y1, X3
	VADDPD       X2, X0, X0
	VADDPD       X3, X1, X1
	VHADDPD      X1, X0, X0
	VADDPD       X0, X4, X4
	ADDQ         $8, SI
	ADDQ         $8, DI
	VMOVSD       X4, (SI)
	VMOVHPD      X4, (DI)
	ADDQ         $256, AX
	ADDQ         $256, BX
	ADDQ         $128, DX
	DECQ         CX
	JNZ          block
	VZEROUPPER
	RET

// func addScaledAVX2(into, x *float64, factor float64, n int)
TEXT ·addScaledAVX2(SB), NOSPLIT, $0-32
	MOVQ         into+0(FP), DI
	MOVQ         x+8(FP), SI
	VBROADCASTSD factor+16(FP), Y0
	MOVQ         n+24(FP), CX

eight:
	VMULPD  (SI), Y0, Y1
	VMULPD  32(SI), Y0, Y2
	VADDPD  (DI), Y1, Y1
	VADDPD  32(DI), Y2, Y2
	VMOVUPD Y1, (DI)
	VMOVUPD Y2, 32(DI)
	ADDQ    $64, SI
	ADDQ    $64, DI
	SUBQ    $8, CX
	JNZ     eight
	VZEROUPPER
	RET

//go:build !purego

#include "textflag.h"

// The kernels of leads.go. R8 has the columns.

// AND_COLUMN ANDs the column whose number is at an address into Y0 and Y1.
#define AND_COLUMN(at) \
	MOVL  at, DX;               \
	SHLQ  $6, DX;               \
	VPAND (R8)(DX*1), Y0, Y0;   \
	VPAND 32(R8)(DX*1), Y1, Y1

// IS_EMPTY sets the zero flag if no row is left in them.
#define IS_EMPTY \
	VPOR   Y0, Y1, Y2; \
	VPTEST Y2, Y2

// It lists every lead, and sets the sign of those that have a row. packAVX2 drops the others.
//
// func shortlistAVX2(out []uint32, columns []Column, leads []Lead, starts, groups []uint32) int
TEXT ·shortlistAVX2(SB), NOSPLIT, $0-128
	MOVQ out_base+0(FP), DI
	MOVQ columns_base+24(FP), R8
	MOVQ leads_base+48(FP), R9
	MOVQ starts_base+72(FP), R10
	MOVQ groups_base+96(FP), R11
	MOVQ groups_len+104(FP), R12
	XORQ AX, AX
	JMP  moreGroups

group:
	MOVL    (R11), DX
	ADDQ    $4, R11
	MOVL    (R10)(DX*4), BX
	MOVL    4(R10)(DX*4), CX
	SHLQ    $6, DX
	VMOVDQU (R8)(DX*1), Y4
	VMOVDQU 32(R8)(DX*1), Y5
	MOVQ    BX, SI
	SHLQ    $4, SI
	ADDQ    R9, SI
	JMP     moreLeads

lead:
	VMOVDQA Y4, Y0
	VMOVDQA Y5, Y1
	AND_COLUMN(4(SI))
	AND_COLUMN(8(SI))
	AND_COLUMN(12(SI))
	XORL    DX, DX
	IS_EMPTY
	SETNE   DL
	SHLL    $31, DX
	ORL     BX, DX
	MOVL    DX, (DI)(AX*4)
	INCQ    AX
	ADDQ    $16, SI
	INCL    BX

moreLeads:
	CMPL BX, CX
	JB   lead

moreGroups:
	DECQ R12
	JGE  group
	MOVQ AX, ret+120(FP)
	VZEROUPPER
	RET

// func shortlistAVX512(out []uint32, columns []Column, leads []Lead, starts, groups []uint32) int
TEXT ·shortlistAVX512(SB), NOSPLIT, $0-128
	MOVQ out_base+0(FP), DI
	MOVQ columns_base+24(FP), R8
	MOVQ leads_base+48(FP), R9
	MOVQ starts_base+72(FP), R10
	MOVQ groups_base+96(FP), R11
	MOVQ groups_len+104(FP), R12
	XORQ AX, AX
	JMP  moreGroups

group:
	MOVL    (R11), DX
	ADDQ    $4, R11
	MOVL    (R10)(DX*4), BX
	MOVL    4(R10)(DX*4), CX
	SHLQ    $6, DX
	VMOVDQU64 (R8)(DX*1), Z4
	MOVQ    BX, SI
	SHLQ    $4, SI
	ADDQ    R9, SI
	JMP     moreLeads

lead:
	MOVL       4(SI), DX
	MOVL       8(SI), R13
	MOVL       12(SI), R15
	SHLQ       $6, DX
	SHLQ       $6, R13
	SHLQ       $6, R15
	VPANDQ     (R8)(DX*1), Z4, Z0
	VPANDQ     (R8)(R13*1), Z0, Z0
	VPTESTMQ   (R8)(R15*1), Z0, K1
	KMOVB      K1, DX
	MOVL       BX, (DI)(AX*4)
	NEGL       DX // carries unless it is zero
	ADCQ       $0, AX
	ADDQ    $16, SI
	INCL    BX

moreLeads:
	CMPL BX, CX
	JB   lead

moreGroups:
	DECQ R12
	JGE  group
	MOVQ AX, ret+120(FP)
	VZEROUPPER
	RET

// func meetAVX2(mask *Column, columns []Column, lead *Lead, path []uint32) bool
TEXT ·meetAVX2(SB), NOSPLIT, $0-65
	MOVQ     columns_base+8(FP), R8
	MOVQ     lead+32(FP), BX
	MOVQ     path_base+40(FP), SI
	MOVQ     path_len+48(FP), CX
	VPCMPEQD Y0, Y0, Y0
	VMOVDQA  Y0, Y1
	AND_COLUMN(0(BX))
	AND_COLUMN(4(BX))
	AND_COLUMN(8(BX))
	AND_COLUMN(12(BX))
	CMPQ     CX, $4
	JB       few
	LEAQ     -16(SI)(CX*4), CX // the last four steps, which may overlap those before

four:
	CMPQ    SI, CX
	CMOVQHI CX, SI
	AND_COLUMN(0(SI))
	AND_COLUMN(4(SI))
	AND_COLUMN(8(SI))
	AND_COLUMN(12(SI))
	CMPQ    SI, CX
	JEQ     done
	ADDQ    $16, SI
	IS_EMPTY
	JNZ     four
	JMP     done

one:
	AND_COLUMN((SI)(CX*4))

few:
	DECQ CX
	JGE  one

done:
	MOVQ    mask+0(FP), DI
	VMOVDQU Y0, (DI)
	VMOVDQU Y1, 32(DI)
	IS_EMPTY
	SETNE   ret+64(FP)
	VZEROUPPER
	RET

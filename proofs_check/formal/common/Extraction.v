(** How the checkers become OCaml. This file is trusted: each line replaces a definition, unproved.

    The standard library's directives make [nat], [positive] and [Z] into Zarith's unbounded integers.
    They leave the functions below to run digit by digit, or in unary. *)
From Coq Require Export Extraction ExtrOcamlBasic ExtrOcamlNatBigInt ExtrOcamlZBigInt.
From Coq Require Import Arith ZArith.
From Exactstoch Require Import common.Memo.

Extract Constant Z.gcd => "Big_int_Z.gcd_big_int".
Extract Constant Z.log2 => "(fun n -> Big_int_Z.big_int_of_int (if Z.sign n > 0 then Z.log2 n else 0))".
Extract Constant Z.land => "Z.logand".
Extract Constant Z.lor => "Z.logor".
Extract Constant Z.testbit => "(fun n i -> Z.sign i >= 0 && Z.testbit n (Z.to_int i))".
Extract Constant Z.leb => "Big_int_Z.le_big_int".
Extract Constant Z.ltb => "Big_int_Z.lt_big_int".
Extract Constant Z.of_nat => "(fun n -> n)".
Extract Constant Z.to_nat => "Big_int_Z.max_big_int Big_int_Z.zero_big_int".
Extract Constant Nat.add => "Big_int_Z.add_big_int".
Extract Constant Nat.mul => "Big_int_Z.mult_big_int".
Extract Constant Nat.sub => "Big_int_Z.(fun n m -> max_big_int zero_big_int (sub_big_int n m))".
Extract Constant Nat.div => "Big_int_Z.(fun n m -> if sign_big_int m = 0 then m else div_big_int n m)".
Extract Constant Nat.modulo => "Big_int_Z.(fun n m -> if sign_big_int m = 0 then n else mod_big_int n m)".
Extract Constant Nat.div2 => "(fun n -> Z.shift_right n 1)".
Extract Constant Nat.odd => "Z.is_odd".
Extract Constant Nat.min => "Big_int_Z.min_big_int".
Extract Constant Nat.max => "Big_int_Z.max_big_int".
Extract Constant Nat.eqb => "Big_int_Z.eq_big_int".
Extract Constant Nat.eq_dec => "Big_int_Z.eq_big_int".
Extract Constant Nat.leb => "Big_int_Z.le_big_int".
Extract Constant Nat.ltb => "Big_int_Z.lt_big_int".
Extract Constant Nat.compare =>
  "(fun n m -> let s = Big_int_Z.compare_big_int n m in if s = 0 then Eq else if s < 0 then Lt else Gt)".

(** Arguments that OCaml finds equal are equal, so a remembered result is the function's own. *)
Extract Constant memo => "(fun f -> let table = Hashtbl.create 16 in fun a ->
  match Hashtbl.find_opt table a with Some b -> b | None -> let b = f a in Hashtbl.add table a b; b)".

(** Opacity only steers tactics, and Coq warns when extraction looks through it. *)
#[export] Set Warnings "-extraction-opaque-accessed".

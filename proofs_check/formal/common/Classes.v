(** Items sorted into numbered classes. *)
From Exactstoch Require Export common.Lists.

Definition by_class (pairs : list (nat * nat)) : map_to (list nat) :=
  fold_right (fun '(i, j) m => put j (i :: get_or [] m j) m) Empty pairs.

Lemma by_class_filter pairs j : get_or [] (by_class pairs) j = map fst (filter (fun a => snd a =? j) pairs).
Proof.
  induction pairs as [|[i c] pairs IH]; [reflexivity|]. simpl. rewrite get_or_put.
  destruct (Nat.eqb_spec c j) as [->|]; simpl; congruence.
Qed.

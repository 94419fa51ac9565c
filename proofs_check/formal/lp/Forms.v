(** Sparse linear forms: their multiples, their sums and their values. *)
From Exactstoch Require Export common.Balanced common.Map.

Definition scale (c : Q) (f : form) : form := map (fun term => (fst term, qmul c (snd term))) f.

Lemma dot_scale c f x : dot (scale c f) x = c * dot f x.
Proof. unfold dot, scale. rewrite sum_map, <- sum_scale. apply sum_ext. intros. simpl. to_R. ring. Qed.

(** Like terms are collected if both forms are sorted by index. The sum is right in any case. *)
Fixpoint plus (f : form) : form -> form :=
  fix plus_f (g : form) : form :=
    match f, g with
    | [], _ => g
    | _, [] => f
    | (i, a) :: f', (j, b) :: g' =>
        if i =? j then (i, qadd a b) :: plus f' g'
        else if i <? j then (i, a) :: plus f' g
        else (j, b) :: plus_f g'
    end.

Lemma dot_plus f g x : dot (plus f g) x = dot f x + dot g x.
Proof.
  unfold dot. revert g. induction f as [|[i a] f IHf]; induction g as [|[j b] g IHg]; simpl; try lra.
  destruct (Nat.eqb_spec i j) as [->|]; [|destruct (i <? j)]; simpl in *.
  - rewrite IHf. to_R. ring.
  - rewrite IHf. simpl. ring.
  - rewrite IHg. ring.
Qed.

Definition total : list form -> form := joined (fun f => f) plus [].

Lemma dot_total fs x : dot (total fs) x = sum (fun f => dot f x) fs.
Proof.
  apply (joined_ind _ _ _ (fun fs f => dot f x = sum (fun f => dot f x) fs));
    [reflexivity|simpl; intros; lra|].
  intros l l' f g F G. now rewrite dot_plus, sum_app, F, G.
Qed.

Definition qdot (f : form) (x : map_to Q) : Q :=
  qsum (fun term => qmul (snd term) (get_or 0%Q x (fst term))) f.

Lemma Q2R_qdot f x : Q2R (qdot f (table_of x)) = dot f (point x).
Proof. unfold qdot. to_R. apply sum_ext. intros. rewrite get_or_table. now to_R. Qed.
#[export] Hint Rewrite Q2R_qdot : to_R.

(** The rule "halves": the exact best choice of a region with two open prizes, by meeting in the middle.

    Let U be the probability that the picks with the high prize all miss, and V that all picks do. A choice
    is worth c - a U - b V. With U = u u' and V = v v' for two halves of the variables, it is within the
    bound if the line t -> a u' t + b v' passes above the point (u / v, (c - bound) / v). *)
From Exactstoch Require Export common.Envelope prophets.Picks.

Section Halves.
Variables (high low : Q).

Definition high_miss (g : gamble) : Q := if qeqb (prize g) high then miss g else 1.
Definition all_miss (odds : gamble -> Q) (gs : list gamble) : R := fold_right (fun g p => odds g * p) 1 gs.

Lemma all_miss_app odds gs hs : all_miss odds (gs ++ hs) = all_miss odds gs * all_miss odds hs.
Proof. induction gs as [|g gs IH]; simpl; [|rewrite IH]; ring. Qed.

Definition has_either_prize (g : gamble) : bool := qeqb (prize g) high || qeqb (prize g) low.

(** The best pick that pays has the high prize, or the low one, or there is none. *)
Lemma two_prizes others gs : low <= high -> (forall g, In g gs -> has_either_prize g = true) -> forall c,
  best_paid (map offer_of gs ++ others) c =
    (1 - all_miss high_miss gs) * best_paid others (Rmax high c)
    + (all_miss high_miss gs - all_miss miss gs) * best_paid others (Rmax low c)
    + all_miss miss gs * best_paid others c.
Proof.
  intros Order. induction gs as [|g gs IH]; intros Either c; [simpl; ring|].
  cbn [map app all_miss fold_right]. fold (all_miss high_miss gs) (all_miss miss gs).
  rewrite (surjective_pairing (offer_of g)). cbn [best_paid]. fold (prize g) (miss g).
  rewrite !IH by auto using in_cons. specialize (Either g (in_eq _ _)).
  unfold has_either_prize in Either. change (high_miss g) with (if qeqb (prize g) high then miss g else 1%Q).
  destruct (qeqb_spec (prize g) high) as [->|_]; [|apply qeqb_true in Either as ->];
    rewrite !Rmax_assoc, ?(Rmax_left high high), ?(Rmax_left low low), ?(Rmax_left high low),
      ?(Rmax_right low high) by lra; to_R; ring.
Qed.

(** The factors of U and V, for each way in which the variables can pick. *)
Fixpoint products (gs : list gamble) (variables : list nat) : list (Q * Q) :=
  match variables with
  | [] => [(1, 1)%Q]
  | j :: others =>
      let later := products gs others in
      flat_map (fun g => let u := high_miss g in map (fun p => (qmul u (fst p), qmul (miss g) (snd p))) later)
               (filter (fun g => index g =? j) gs)
  end.

Lemma in_products gs picks : incl picks gs -> exists u v : Q,
  In (u, v) (products gs (map index picks)) /\
  Q2R u = all_miss high_miss picks /\ Q2R v = all_miss miss picks.
Proof.
  induction picks as [|g picks IH]; [exists 1%Q, 1%Q; simpl; to_R; auto|].
  intros [Member (u & v & Later & U & V)%IH]%incl_cons_inv. exists (qmul (high_miss g) u), (qmul (miss g) v).
  split; [|to_R; now rewrite U, V]. apply in_flat_map. exists g. rewrite filter_In, Nat.eqb_refl, in_map_iff.
  split; [easy|now exists (u, v)].
Qed.

Definition halves_within (bound : Q) (r : region) : bool :=
  let with_sure z := reduce (qbest_paid ((z, 0%Q) :: map offer_of (fixed_gambles r))) in
  let c := with_sure high in
  let a := reduce (qsub c (with_sure low)) in
  let b := reduce (qsub (with_sure low) (qbest_paid (map offer_of (fixed_gambles r)))) in
  let excess := reduce (qsub c bound) in
  let half := Nat.div2 (length (open_variables r)) in
  let firsts := products (open r) (firstn half (open_variables r)) in
  let seconds := products (open r) (skipn half (open_variables r)) in
  forallb (fun p => qltb 0 (snd p)) seconds &&
  all_above (map (fun p => (qmul a (fst p), qmul b (snd p))) firsts)
            (map (fun p => (qdiv (fst p) (snd p), qdiv excess (snd p))) seconds).

Lemma halves_within_sound s (bound : Q) r chosen : NoDup (map index chosen) -> low <= high ->
  forallb has_either_prize (open r) = true -> halves_within bound r = true -> holds s chosen r ->
  worth chosen <= bound.
Proof.
  intros One Order Either [Positive Above]%andb_prop Holds. rewrite forallb_forall in Either, Positive.
  destruct (Permutation_map_inv _ _ (picks_variables s chosen r One Holds)) as (picks & Owners & Picks).
  assert (Open : incl picks (open r)) by (intros g; rewrite <- Picks; apply incl_filter).
  pose proof (chosen_exactly _ _ _ Holds) as Chosen. rewrite Picks in Chosen. unfold worth.
  rewrite (best_paid_perm _ _ (Permutation_map offer_of Chosen)), map_app, two_prizes by auto.
  set (half := Nat.div2 _) in *. rewrite Owners, skipn_map in Above, Positive. rewrite firstn_map in Above.
  rewrite <- (firstn_skipn half picks) in Open |- *. rewrite !all_miss_app.
  apply incl_app_inv in Open
    as [(u' & v' & First & <- & <-)%in_products (u & v & Second & <- & <-)%in_products].
  pose proof (all_above_sound _ _ _ _ Above (in_map _ _ _ First) (in_map _ _ _ Second)) as Within.
  apply Positive in Second. clear - Within Second. cbn [fst snd] in *. to_R.
  autorewrite with to_R in Within. cbn [best_paid] in Within. rewrite Q2R_0 in Within.
  apply (Rmult_le_compat_r v) in Within; [|lra]. field_simplify in Within; lra.
Qed.

End Halves.

(** The format limits the estimated size of a half, in bytes. *)
Definition small_halves (gs : list gamble) : bool :=
  let bits := fold_right (fun g total => Z.log2 (QDen (miss g)) + 1 + total)%Z 0%Z gs in
  (Z.shiftl (256 + bits / 4) ((Z.of_nat (length gs) + 2) / 4) <=? 2 ^ 28)%Z.

Definition check_halves (bound : Q) (r : region) : bool :=
  let high := next_prize (open r) in
  let low := next_prize (reverse (open r)) in
  small_halves (open r) && forallb (fun g => qltb 0 (miss g)) (open r) &&
  qltb low high && forallb (has_either_prize high low) (open r) && halves_within high low bound r.

Theorem check_halves_sound s (bound : Q) r chosen : NoDup (map index chosen) ->
  check_halves bound r = true -> holds s chosen r -> worth chosen <= bound.
Proof.
  intros One [[[_ Order%qltb_true%Rlt_le]%andb_prop Either]%andb_prop Within]%andb_prop.
  exact (halves_within_sound _ _ s bound r chosen One Order Either Within).
Qed.

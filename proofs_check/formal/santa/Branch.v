(** The rule "branch": some solution puts the job at the place, or none puts a twin of it at a twin place. *)
From Coq Require Import Classical_Prop.
From Exactstoch Require Export santa.Twins.

(** The free job of that name, and the others. *)
Fixpoint pick (wanted : nat) (jobs : list free_job) : option (free_job * list free_job) :=
  match jobs with
  | [] => None
  | j :: others =>
      if (name j =? wanted)%nat then Some (j, others)
      else option_map (fun a => (fst a, j :: snd a)) (pick wanted others)
  end.

Lemma pick_perm wanted jobs :
  forall j others, pick wanted jobs = Some (j, others) -> Permutation jobs (j :: others).
Proof.
  induction jobs as [|h jobs IH]; simpl; [easy|]. intros j others.
  destruct (_ =? _)%nat; [now intros [= <- <-]|].
  destruct (pick wanted jobs) as [[]|]; intros [= <- <-]. rewrite (IH _ _ eq_refl). apply perm_swap.
Qed.

(** The node without that option and its twins, unless the job has no other. *)
Definition excluding (n : node) (j : free_job) (place : nat) : list node :=
  match filter (fun i => negb (twin_places n i place)) (options j) with
  | [] => []
  | places => [restrict (fun h => if twin_jobs h j then places else options h) (needs n) (free n)]
  end.

Lemma excluding_sound n j place p : In j (free n) -> solves n p ->
  ~ (exists p', solves n p' /\ In (j, place) p') -> Exists solvable (excluding n j place).
Proof.
  intros Free Solves Never. unfold excluding. set (places := filter _ _).
  assert (Left : forall h i, In (h, i) p -> In i (if twin_jobs h j then places else options h)).
  { intros h i Placed. pose proof (takes_options _ _ Solves _ _ Placed).
    destruct (twin_jobs h j) eqn:Twin; [|assumption].
    apply filter_In. split; [now rewrite <- (proj1 (twin_jobs_sound _ _ Twin))|].
    destruct (twin_places n i place) eqn:Places; [destruct Never|reflexivity].
    destruct (swap_places _ _ _ _ _ Places Solves Placed) as (p' & ? & ?).
    now apply (swap_jobs n j h place p'). }
  clearbody places. destruct places; [|left; now apply (restrict_solvable _ _ p)].
  rewrite <- (places_all _ _ Solves) in Free. apply in_map_iff in Free as ([h i] & <- & Placed%Left).
  unfold twin_jobs in Placed. simpl in Placed. now repeat destruct list_eq_dec.
Qed.

Definition branch (wanted place : nat) (n : node) : option (list node) :=
  match pick wanted (free n) with
  | Some (j, others) =>
      if among place (options j)
      then Some ({| needs := place_at (needs n) j place; free := others |} :: excluding n j place) else None
  | None => None
  end.

Theorem branch_sound wanted place n parts :
  branch wanted place n = Some parts -> solvable n -> Exists solvable parts.
Proof.
  unfold branch. destruct (pick _ _) as [[j others]|] eqn:Pick; [|discriminate]. apply pick_perm in Pick.
  destruct (among _ _); intros [= <-] [p Solves].
  destruct (classic (exists p', solves n p' /\ In (j, place) p'))
    as [(p' & There & [rest Rest]%take_out)|Never].
  - left. exists rest. destruct (solves_perm _ _ _ Rest There) as [All Options Meets].
    split; [|simpl in *; auto|now apply meets_place_at]. rewrite Pick in All.
    now apply Permutation_cons_inv in All.
  - right. apply (excluding_sound n j place p); auto. rewrite Pick. now left.
Qed.

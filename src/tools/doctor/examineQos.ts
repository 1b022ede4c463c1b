import type { Endpoint } from '../../ros/graph.js';
import { problem, type Finding, type Survey } from './survey.js';

/** What a subscriber asks of a publisher that it does not offer. DDS then delivers nothing. */
function unmetQos(offer: Endpoint, request: Endpoint): string[] {
  return [
    ...(request.reliable && !offer.reliable ? ['reliable delivery'] : []),
    ...(request.latched && !offer.latched ? ['transient local durability'] : []),
    ...(request.deadline < offer.deadline ? [`a deadline of ${request.deadline} ms`] : []),
    ...(request.lease < offer.lease ? [`a liveliness lease of ${request.lease} ms`] : []),
  ];
}

/** The subscribers of a topic that match none of its publishers. */
export function examineQos({ graph }: Survey, topic: string): Finding[] {
  const offers = graph.publishersOf(topic);
  return graph.subscribersOf(topic).flatMap((request) => {
    const unmet = offers.map((offer) => unmetQos(offer, request));
    const isCutOff = unmet.length > 0 && unmet.every((each) => each.length > 0);
    const text = `QoS mismatch: ${request.node} gets nothing on ${topic}, since it asks for ${unmet[0]?.join(' and ')}.`;
    return isCutOff
      ? [problem(text, 'Subscribe with the default QoS: volatile, with no deadline or lease.')]
      : [];
  });
}

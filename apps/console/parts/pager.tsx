import type { JSX } from 'preact';
import type { NextPageFragment } from '../data/generated/operations';
import { withQuery, type Route } from '../route';

interface Page {
  nodes: unknown[];
  totalCount: number;
  pageInfo: NextPageFragment;
}

export function Pager({ page, route }: { page: Page; route: Route }): JSX.Element {
  return (
    <p class="row quiet">
      <span>
        {page.nodes.length} of {page.totalCount}
      </span>
      {route.query.has('after') && <a href={withQuery(route, { after: null })}>First page</a>}
      {page.pageInfo.hasNextPage && <a href={withQuery(route, { after: page.pageInfo.endCursor })}>Next page</a>}
    </p>
  );
}
